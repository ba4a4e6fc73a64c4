package dev.inturn.cli.template;

import dev.inturn.cli.text.Quoting;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A program, or an exported bash function, with its words passed as they are. Several inputs in one
 * placeholder become several words, as with {@code "$@"}.
 *
 * @param repeat whether a word is repeated around each input
 * @param runner the shell that has the function or the builtin, if it is one
 */
record Program(
    List<List<TemplatePart>> words, boolean repeat, Quotes quotes, @Nullable String runner)
    implements Command {
  /** How the text quotes the command's own words. Job logs are matched by it. */
  enum Quotes {
    WHERE_NEEDED,
    STRICTLY,
    WHOLE_WORDS
  }

  @Override
  public List<String> arguments(PlaceholderValues job) {
    List<String> arguments = expand(job, false);
    if (runner != null) {
      // A keyword counts only in the script itself.
      String script = arguments.getFirst().equals("time") ? "shift; time \"$@\"" : "\"$@\"";
      arguments.addAll(0, List.of(runner, "-c", script, runner));
    }
    return arguments;
  }

  @Override
  public String text(PlaceholderValues job) {
    boolean whole = quotes == Quotes.WHOLE_WORDS;
    return String.join(
        " ", whole ? expand(job, false).stream().map(Quoting::value).toList() : expand(job, true));
  }

  @Override
  public String standalone(PlaceholderValues job) {
    List<String> arguments = arguments(job);
    if (runner != null || arguments.isEmpty()) {
      return Quoting.line(arguments);
    }
    return SimpleScript.isProgram(arguments.getFirst())
        ? text(job)
        : "(exec " + Quoting.line(arguments) + ")";
  }

  @Override
  public @Nullable String program() {
    List<TemplatePart> first = words.getFirst();
    return runner == null && first.size() == 1 && first.getFirst() instanceof TemplatePart.Text name
        ? name.text()
        : null;
  }

  @Override
  public int positionsNeeded() {
    return TemplatePart.positionsNeeded(words.stream().flatMap(List::stream).toList());
  }

  private List<String> expand(PlaceholderValues job, boolean quoted) {
    List<String> out = new ArrayList<>();
    for (List<TemplatePart> word : words) {
      if (repeat && !job.values().isEmpty() && word.stream().anyMatch(TemplatePart::isEveryInput)) {
        for (String value : job.values()) {
          expand(word, job, job.only(value), quoted, out);
        }
      } else {
        expand(word, job, job, quoted, out);
      }
    }
    return out;
  }

  private void expand(
      List<TemplatePart> word,
      PlaceholderValues job,
      PlaceholderValues each,
      boolean quoted,
      List<String> out) {
    int first = out.size();
    for (TemplatePart part : word) {
      boolean joins = out.size() > first;
      for (String value : part.values(part.isEveryInput() ? each : job)) {
        String piece = quoted ? quote(part, value) : value;
        out.add(joins ? out.removeLast() + piece : piece);
        joins = false;
      }
    }
    if (quotes == Quotes.WHOLE_WORDS && out.size() == first && word.getFirst().position() != 0) {
      // A missing input must not shift the words after it.
      out.add("");
    }
  }

  private String quote(TemplatePart part, String value) {
    return part instanceof TemplatePart.Text && quotes == Quotes.WHERE_NEEDED
        ? Quoting.argument(value)
        : Quoting.value(value);
  }
}
