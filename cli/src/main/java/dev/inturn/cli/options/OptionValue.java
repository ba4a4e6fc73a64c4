package dev.inturn.cli.options;

import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Printable;
import dev.inturn.cli.text.UserPattern;
import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/**
 * The value of an option, and the ways to read it. Each error names the option as it was spelled.
 *
 * @param spelling the option as the user wrote it
 * @param text the value, as a byte string
 */
public record OptionValue(String spelling, String text) {
  private static final String NUMBER = "\\d{1,15}(?:\\.\\d*)?|\\.\\d+";
  private static final int MOST = 999_999_999;

  /** Returns the error for a value that is not what was expected. */
  public CommandError isNot(String expected) {
    return new CommandError(
        spelling + " takes " + expected + ", not '" + Printable.excerpt(text) + "'");
  }

  /** Returns the text, which must not be empty. */
  public String nonEmpty() {
    if (text.isEmpty()) {
      throw isNot("one or more characters");
    }
    return text;
  }

  /** Reads a whole number, which may end in k for thousands or m for millions. */
  public int atLeast(int least) {
    double number = digits(text) >= 0 ? digits(text) : withUnit();
    if (number < least || number > MOST || number != Math.rint(number)) {
      throw isNot("a whole number from " + least + " to " + MOST);
    }
    return (int) number;
  }

  /** Reads a positive number before a percent sign. Returns 0 if there is no such sign. */
  public double percent() {
    if (!text.endsWith("%")) {
      return 0;
    }
    String number = text.substring(0, text.length() - 1);
    if (!number.matches(NUMBER) || Double.parseDouble(number) == 0) {
      throw isNot("a percentage above 0");
    }
    return Double.parseDouble(number);
  }

  /** Reads seconds, or a sum of parts with the units s, m, h and d, as in {@code 1h30m}. */
  public Duration duration() {
    Matcher part =
        Pattern.compile("(" + NUMBER + ")([smhd]|\\z)").matcher(text.toLowerCase(Locale.ROOT));
    double seconds = 0;
    int end = 0;
    do {
      if (!part.region(end, text.length()).lookingAt()) {
        throw isNot("a time such as 30, 0.5, 10m or 1h30m");
      }
      int unit =
          switch (part.group(2)) {
            case "d" -> 86_400;
            case "h" -> 3600;
            case "m" -> 60;
            default -> 1;
          };
      seconds += Double.parseDouble(part.group(1)) * unit;
      end = part.end();
    } while (end < text.length());
    return Duration.ofNanos((long) Math.min(seconds * 1e9, Long.MAX_VALUE / 4.0));
  }

  /** Reads a number of bytes: k, m, g and t are powers of 1000, and K, M, G and T of 1024. */
  public long size() {
    double bytes = withUnit();
    if (bytes < 1) {
      throw isNot("a size such as 500k or 10M");
    }
    return (long) Math.min(bytes, Long.MAX_VALUE / 4.0);
  }

  private double withUnit() {
    Matcher form = Pattern.compile("(" + NUMBER + ")(?:([kmgtpKMGTP])(i?)[bB]?)?").matcher(text);
    if (!form.matches()) {
      return -1;
    }
    int unit = form.group(2) == null ? -1 : "kmgtpKMGTP".indexOf(form.group(2));
    int base = unit < 0 ? 1 : unit < 5 && form.group(3).isEmpty() ? 1000 : 1024;
    return Double.parseDouble(form.group(1)) * Math.pow(base, unit % 5 + 1);
  }

  /** Reads a regular expression. Perl's classes such as {@code [[:space:]]} are understood too. */
  public UserPattern pattern() {
    String java =
        Pattern.compile("\\[:(alpha|alnum|blank|cntrl|digit|graph|lower|print|punct|space|upper):]")
            .matcher(text)
            .replaceAll(
                name ->
                    "\\\\p{"
                        + Character.toUpperCase(name.group(1).charAt(0))
                        + name.group(1).substring(1)
                        + "}");
    try {
      return new UserPattern(spelling, Pattern.compile(java, Pattern.UNIX_LINES));
    } catch (PatternSyntaxException _) {
      try {
        return new UserPattern(
            spelling, Pattern.compile(withPerlsLiterals(java), Pattern.UNIX_LINES));
      } catch (PatternSyntaxException _) {
        throw isNot("a regular expression");
      }
    }
  }

  /** To Perl, a brace that starts no count is text, and so is a bracket inside a class. */
  private static String withPerlsLiterals(String pattern) {
    StringBuilder escaped = new StringBuilder();
    Matcher kept = Pattern.compile("(?s)\\\\p\\{\\w+}|\\\\.|\\{\\d+(,\\d*)?}").matcher(pattern);
    boolean inClass = false;
    for (int i = 0; i < pattern.length(); ) {
      if (kept.region(i, pattern.length()).lookingAt()) {
        escaped.append(kept.group());
        i = kept.end();
      } else {
        char c = pattern.charAt(i++);
        escaped.append(c == '{' || (c == '[' && inClass) ? "\\" : "").append(c);
        inClass = c == '[' || (inClass && c != ']');
      }
    }
    return escaped.toString();
  }

  /** Returns the number that up to nine digits spell, or else -1. */
  public static int digits(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return -1;
      }
    }
    return text.isEmpty() || text.length() > 9 ? -1 : Integer.parseInt(text);
  }
}
