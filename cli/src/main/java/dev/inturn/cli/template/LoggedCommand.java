package dev.inturn.cli.template;

import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.Quoting;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Each input is a command from the job log. */
record LoggedCommand(String shell) implements Command {
  private static final Pattern ESCAPED_FORM =
      Pattern.compile(Pattern.quote(ESCAPED) + "((?:[^'\\\\]|\\\\[tnrx\\\\'])*+)'");

  @Override
  public List<String> arguments(PlaceholderValues job) {
    return List.of(shell, "-c", "--", script(job));
  }

  /**
   * Undoes the form in which the log has a command with control characters. Not every shell reads
   * that.
   */
  private String script(PlaceholderValues job) {
    Matcher form = ESCAPED_FORM.matcher(text(job));
    // Every quote inside is escaped, so the backslash before it is its own.
    return form.matches() ? Bytes.unescape(form.group(1).replace("\\'", "'")) : text(job);
  }

  @Override
  public String text(PlaceholderValues job) {
    return job.values().getFirst();
  }

  @Override
  public String standalone(PlaceholderValues job) {
    return Quoting.line(arguments(job));
  }

  /**
   * No quoting keeps an input from ending a here-document, and the log does not tell which it is.
   */
  @Override
  public @Nullable String objection(PlaceholderValues job) {
    if (text(job).contains("{%}")) {
      return "--retry-failed cannot tell whether {%} is the slot or a part of an input; use --resume-failed";
    }
    return script(job).matches("(?s).*(?<!<)<<(?!<).*\n.*")
        ? "--retry-failed cannot run a command with a here-document; use --resume-failed"
        : null;
  }

  @Override
  public int positionsNeeded() {
    return 0;
  }
}
