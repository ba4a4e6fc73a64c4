package dev.inturn.cli.text;

import java.util.List;
import java.util.function.Supplier;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A regular expression of the user's. Java recurses for each repetition of a group, so a long text
 * can overflow the stack, and a search can take quadratic time or worse. The error then names the
 * option.
 */
public record UserPattern(String option, Pattern pattern) {
  /** Returns the pattern that matches just this text. */
  public static UserPattern literal(String text) {
    return new UserPattern("", Pattern.compile(Pattern.quote(text)));
  }

  /** Returns the pieces between the matches. */
  public List<String> split(String text) {
    return guarded(() -> List.of(pattern.split(new Budgeted(text), -1)));
  }

  /** Returns the match that starts at this place, or null. */
  public @Nullable MatchResult matchAt(CharSequence text, int index) {
    Matcher match = pattern.matcher(new Budgeted(text)).region(index, text.length());
    return guarded(match::lookingAt) ? match : null;
  }

  /**
   * Returns the end of the first match that starts at this place or later and ends after it, or -1.
   */
  @SuppressWarnings("JdkObsolete") // The text is a stream, which is what requireEnd is for.
  int endAfter(CharSequence text, int from) {
    Matcher match =
        pattern
            .matcher(new Budgeted(text))
            .region(from, text.length())
            .useTransparentBounds(true)
            .useAnchoringBounds(false);
    while (guarded(match::find)) {
      // A match that needs the text to end here may fail once more is read.
      if (match.end() > from && !match.requireEnd()) {
        return match.end();
      }
    }
    return -1;
  }

  private <T> T guarded(Supplier<T> matching) {
    try {
      return matching.get();
    } catch (StackOverflowError _) {
      throw new CommandError(
          option
              + ": the regular expression repeats a group too often for this input; write a class such as [ab]+ in place of (a|b)+");
    }
  }

  /** A text that may be read a hundred times over, and for about a second more. */
  private final class Budgeted implements CharSequence {
    private final CharSequence text;
    private long reads;

    Budgeted(CharSequence text) {
      this.text = text;
      reads = 100L * text.length() + 200_000_000;
    }

    @Override
    public char charAt(int index) {
      if (--reads < 0) {
        throw new CommandError(
            option
                + ": the regular expression takes too long on this input; start it with a fixed character, or with ^");
      }
      return text.charAt(index);
    }

    @Override
    public int length() {
      return text.length();
    }

    @Override
    public CharSequence subSequence(int start, int end) {
      return text.subSequence(start, end);
    }

    @Override
    public String toString() {
      return text.toString();
    }
  }
}
