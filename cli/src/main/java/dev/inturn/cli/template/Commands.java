package dev.inturn.cli.template;

import dev.inturn.cli.config.CommandConfig;
import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Quoting;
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
    for (int i = 0; i < given.size(); i++) {
      int last = lastOfExpression(given, i);
      words.add(String.join(" ", given.subList(i, last + 1)));
      i = last;
    }
  }

  /** The caller's shell splits Perl code that is not quoted into several words. */
  private int lastOfExpression(List<String> given, int first) {
    if (placeholders.readsPerl()
        && given.get(first).lastIndexOf("{=") > given.get(first).lastIndexOf("=}")) {
      for (int i = first + 1; i < given.size(); i++) {
        if (given.get(i).contains("=}")) {
          return lastOfExpression(given, i);
        }
      }
    }
    return first;
  }

  /** Returns the command, after a warning about anything in it that is likely a mistake. */
  public Command command(Warnings warnings) {
    if (config.retriesFailures()) {
      return new LoggedCommand(shell);
    } else if (config.gnu() && config.command().form() == CommandConfig.Form.SCRIPT) {
      boolean plainLocalStart =
          config.remote() == null
              && config.jobs().directory() == null
              && environment.get("BASH_ENV", "").isEmpty();
      return plainLocalStart ? new WithoutShell(gnuScript(), environment) : gnuScript();
    } else if (words.isEmpty()) {
      return new InputAsCommand(shell, TextTemplate.INPUTS);
    }
    List<List<TemplatePart>> parsed = new ArrayList<>();
    boolean append = width > 0;
    for (String word : words) {
      parsed.add(placeholders.parse(word, width));
      append &= TemplatePart.isText(parsed.getLast());
    }
    CommandConfig.Form form = config.command().form();
    boolean quote = form == CommandConfig.Form.PROGRAM;
    if (form == CommandConfig.Form.SCRIPT
        || (!quote && words.size() == 1 && hasSyntax(parsed.getFirst()))) {
      Script script =
          new Script(
              shell, script(String.join(" ", words), append), config.batch().repeats(), false);
      if (script.hasNestedScript()) {
        warnings.warn(Mistakes.inputInScript("a second shell", "'echo {}'"));
      }
      return script;
    }
    refuseShellOnlyWords(parsed, quote);
    String mistake = config.gnu() ? null : Mistakes.find(words, parsed, quote, environment);
    if (mistake != null) {
      warnings.warn(mistake);
    }
    if (append) {
      parsed.add(List.of(TemplatePart.Input.ALL));
    }
    String first = words.getFirst();
    String runner =
        environment.hasFunction(first)
            ? "bash"
            : config.gnu() && ShellWords.isRunByShell(first) ? shell : null;
    Program.Quotes quotes =
        !quote
            ? Program.Quotes.WHERE_NEEDED
            : config.gnu() ? Program.Quotes.WHOLE_WORDS : Program.Quotes.STRICTLY;
    return new Program(parsed, config.batch().repeats(), quotes, runner);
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

  private Command gnuScript() {
    if (words.isEmpty()) {
      return new InputAsCommand(shell, TextTemplate.INPUTS);
    }
    String text = String.join(" ", words);
    List<TemplatePart> stripped = placeholders.parse(text.strip(), width);
    if (stripped.size() == 1 && stripped.getFirst().isFromInput()) {
      return new InputAsCommand(shell, new TextTemplate(stripped));
    }
    return new Script(shell, gnuParts(text), config.batch().repeats(), true);
  }

  /** GNU parallel appends the input even where, as under -N0, there is none. */
  private List<TemplatePart> gnuParts(String text) {
    List<TemplatePart> parts = placeholders.parse(text, width);
    boolean appends = TemplatePart.isText(parts) && (width > 0 || config.batch().rows() == 0);
    if (!appends) {
      return parts;
    }
    TemplatePart words = new TemplatePart.Text(text + " ");
    return width > 0 ? List.of(words, TemplatePart.Input.ALL) : List.of(words);
  }

  /** Returns what gives the text that GNU parallel logs for a job: words joined, inputs quoted. */
  public Function<PlaceholderValues, String> asGnuParallelLogs() {
    if (words.isEmpty()) {
      return TextTemplate.INPUTS::text;
    }
    List<TemplatePart> parts = gnuParts(String.join(" ", words));
    return job -> {
      StringBuilder text = new StringBuilder();
      for (TemplatePart part : parts) {
        List<String> values = part.values(job);
        text.append(
            String.join(
                " ", part.isFromInput() ? values.stream().map(Quoting::value).toList() : values));
      }
      return text.toString();
    };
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
