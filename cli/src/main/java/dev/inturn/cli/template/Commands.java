package dev.inturn.cli.template;

import dev.inturn.cli.config.CommandConfig;
import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.InputConfig;
import dev.inturn.cli.config.Rule;
import dev.inturn.cli.config.TeeConfig;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.ShellWords;
import dev.inturn.cli.text.Warnings;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Decides which form of command the user's words are. */
public final class Commands {
  private static final Set<String> OPERATORS =
      Set.of(
          "|", "|&", "||", "&", "&&", ";", "<", "<<<", ">", ">>", "2>", "2>>", "&>", "2>&1", ">&2");
  private static final String SHELL_SYNTAX = " \t\n|&;<>()$`\\\"'*?[]{}~#";

  private final Configuration config;
  private final Placeholders placeholders;
  private final Environment environment;
  private final int width;
  private final String shell;
  private final List<String> words = new ArrayList<>();

  /** Prepares for jobs with at most this many inputs: 0 if they get no arguments. */
  public Commands(
      Configuration config, Placeholders placeholders, int width, Environment environment) {
    this.config = config;
    this.placeholders = placeholders;
    this.environment = environment;
    this.width = width;
    // Other hosts may have their shell in another place.
    shell =
        config.remote() == null
            ? config.command().shell()
            : ShellWords.baseName(config.command().shell());
    List<String> given = config.command().words();
    int lastEnd = given.size() - 1;
    while (lastEnd >= 0 && !given.get(lastEnd).contains("=}")) {
      lastEnd--;
    }
    for (int i = 0; i < given.size(); i++) {
      int last = lastOfExpression(given, i, lastEnd);
      words.add(String.join(" ", given.subList(i, last + 1)));
      i = last;
    }
  }

  /** The caller's shell splits Perl code that is not quoted into several words. */
  private int lastOfExpression(List<String> given, int first, int lastEnd) {
    int last = first;
    while (placeholders.readsPerl()
        && last < lastEnd
        && given.get(last).lastIndexOf("{=") > given.get(last).lastIndexOf("=}")) {
      do {
        last++;
      } while (!given.get(last).contains("=}"));
    }
    return last;
  }

  /** Returns the command, after a warning about anything in it that is likely a mistake. */
  public Command command(Warnings warnings) {
    String prelude = config.command().prelude();
    return prelude.isEmpty() ? bare(warnings) : new AfterPrelude(shell, prelude, bare(warnings));
  }

  private Command bare(Warnings warnings) {
    CommandConfig.Form form = config.command().form();
    if (config.input() instanceof InputConfig.FailedCommands) {
      return new LoggedCommand(shell);
    } else if (form == CommandConfig.Form.JOINED_WORDS) {
      Command script = joined().command(shell);
      boolean plainLocalStart =
          config.remote() == null
              && config.command().prelude().isEmpty()
              && config.jobs().setting().directory() == null
              && environment.get("BASH_ENV", "").isEmpty();
      return plainLocalStart ? new WithoutShell(script, environment) : script;
    } else if (words.isEmpty()) {
      return new InputAsCommand(shell, TextTemplate.INPUTS);
    }
    List<List<TemplatePart>> parsed = new ArrayList<>();
    boolean append = width > 0 && appends();
    for (String word : words) {
      parsed.add(placeholders.parse(word, width));
      append &= TemplatePart.isText(parsed.getLast());
    }
    if (form == CommandConfig.Form.SCRIPT
        || (form == CommandConfig.Form.BY_THEIR_LOOK
            && words.size() == 1
            && hasSyntax(parsed.getFirst()))) {
      ScriptLexer.Layout layout = ScriptLexer.scan(script(String.join(" ", words), append));
      String secondShell = SecondShell.find(layout);
      if (secondShell != null) {
        warnings.warn(secondShell);
      } else if (!NestedScripts.find(layout).isEmpty()) {
        warnings.warn(Mistakes.inputInScript("a second shell", "'echo {}'"));
      }
      return new Script(shell, layout, new QuotedDialect(layout), config.batch().repeats());
    }
    if (append) {
      parsed.add(List.of(TemplatePart.Input.ALL));
    }
    return program(parsed, form, warnings);
  }

  private Command program(
      List<List<TemplatePart>> parsed, CommandConfig.Form form, Warnings warnings) {
    boolean quoted = form != CommandConfig.Form.BY_THEIR_LOOK;
    refuseShellOnlyWords(parsed, quoted);
    String first = words.getFirst();
    String runner = environment.hasFunction(first) ? "bash" : null;
    if (form == CommandConfig.Form.QUOTED_WORDS) {
      runner = runner == null && ShellWords.isRunByShell(first) ? shell : runner;
      return new Program(parsed, config.batch().repeats(), Program.Quotes.WHOLE_WORDS, runner);
    }
    String mistake = Mistakes.find(words, parsed, quoted, environment);
    if (mistake != null) {
      warnings.warn(mistake);
    }
    return new Program(
        parsed,
        config.batch().repeats(),
        quoted ? Program.Quotes.STRICTLY : Program.Quotes.WHERE_NEEDED,
        runner);
  }

  private void refuseShellOnlyWords(List<List<TemplatePart>> parsed, boolean quote) {
    for (int i = 0; i < words.size(); i++) {
      if (!quote && OPERATORS.contains(words.get(i))) {
        throw new CommandError(
            "'"
                + words.get(i)
                + "' among the command's words is ambiguous: --shell joins the words into a"
                + " script, -q passes it to the program as it is");
      }
      for (TemplatePart part : parsed.get(i)) {
        if (part instanceof PerlExpression code && code.unquoted) {
          throw new CommandError("uq() needs a script, whose shell splits the result; add --shell");
        }
      }
    }
  }

  /** Returns what gives the text that GNU parallel logs for a job: words joined, inputs quoted. */
  public Function<PlaceholderValues, String> asGnuParallelLogs() {
    return joined().loggedText();
  }

  private JoinedWords joined() {
    return new JoinedWords(words, placeholders, config.batch(), width, appends());
  }

  private boolean appends() {
    return !(config.input() instanceof TeeConfig && config.follows(Rule.TEE_APPENDS_NO_INPUT));
  }

  private static boolean hasSyntax(List<TemplatePart> word) {
    for (TemplatePart part : word) {
      if (part instanceof TemplatePart.Text text) {
        for (int i = 0; i < text.text().length(); i++) {
          if (SHELL_SYNTAX.indexOf(text.text().charAt(i)) >= 0) {
            return true;
          }
        }
      }
    }
    return false;
  }

  private List<TemplatePart> script(String text, boolean append) {
    if (!append) {
      return placeholders.parse(text, width);
    }
    String trimmed = text.stripTrailing();
    if (trimmed.isEmpty() || trimmed.matches("(?s).*(?<!\\\\)[;&|]")) {
      throw new CommandError(
          "an input appended to this script would be run as a command; put {} where it belongs,"
              + " or use -N0 to leave it out");
    }
    return List.of(
        new TemplatePart.Text((trimmed.endsWith("\\") ? text : trimmed) + " "),
        TemplatePart.Input.ALL);
  }
}
