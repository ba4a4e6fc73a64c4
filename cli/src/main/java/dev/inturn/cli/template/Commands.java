package dev.inturn.cli.template;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Quoting;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/** Decides which form of command the user's words are. */
public final class Commands {
  private static final Set<String> OPERATORS =
      Set.of(
          "|", "|&", "||", "&", "&&", ";", "<", "<<<", ">", ">>", "2>", "2>>", "&>", "2>&1", ">&2");
  private static final String SHELL_SYNTAX = " \t\n|&;<>()$`\\\"'*?[]{}~#";

  private Commands() {}

  /**
   * Returns the command of a command line.
   *
   * @param shell the program that runs scripts
   * @param isFunction tells whether a name is that of an exported bash function
   */
  public static Command of(
      CommandLine line, Placeholders placeholders, String shell, Predicate<String> isFunction) {
    line.exclude(Option.SHELL, Option.QUOTE);
    List<String> words = line.command();
    boolean repeat = line.has(Option.FILL) || line.has(Option.MAX_REPLACE_ARGS);
    if (words.isEmpty()) {
      return new InputAsCommand(shell);
    }
    List<List<TemplatePart>> parsed = new ArrayList<>();
    for (String word : words) {
      parsed.add(placeholders.parse(word));
    }
    boolean append = placeholders.width() > 0;
    for (List<TemplatePart> word : parsed) {
      append &= word.size() == 1 && word.getFirst() instanceof TemplatePart.Text;
    }
    boolean quote = line.has(Option.QUOTE);
    if (line.has(Option.SHELL) || (!quote && words.size() == 1 && hasSyntax(parsed.getFirst()))) {
      return new Script(shell, script(String.join(" ", words), placeholders, append), repeat);
    }
    for (String word : words) {
      if (!quote && OPERATORS.contains(word)) {
        throw new CommandError(
            "'"
                + word
                + "' among the command's words is ambiguous: --shell joins the words into a"
                + " script, -q passes it to the program as it is");
      }
    }
    if (append) {
      parsed.add(List.of(TemplatePart.Input.ALL));
    }
    return new Program(parsed, repeat, quote, isFunction.test(words.getFirst()));
  }

  /** Returns the text that GNU parallel logs for a job: the words joined, the inputs quoted. */
  public static String asGnuParallelLogs(
      CommandLine line, Placeholders placeholders, PlaceholderValues job) {
    if (line.command().isEmpty()) {
      return String.join(" ", job.values());
    }
    List<TemplatePart> parts = placeholders.parse(String.join(" ", line.command()));
    if (placeholders.width() > 0
        && parts.size() == 1
        && parts.getFirst() instanceof TemplatePart.Text) {
      parts = List.of(parts.getFirst(), new TemplatePart.Text(" "), TemplatePart.Input.ALL);
    }
    StringBuilder text = new StringBuilder();
    for (TemplatePart part : parts) {
      List<String> values = part.values(job);
      boolean isInput = part instanceof TemplatePart.Input;
      text.append(
          String.join(" ", isInput ? values.stream().map(Quoting::value).toList() : values));
    }
    return text.toString();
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

  private static List<TemplatePart> script(String text, Placeholders placeholders, boolean append) {
    if (!append) {
      return placeholders.parse(text);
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
