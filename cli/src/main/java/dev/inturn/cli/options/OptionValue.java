package dev.inturn.cli.options;

import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Printable;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The value of an option, and the ways to read it. Each error names the option as it was spelled.
 *
 * @param spelling the option as the user wrote it
 * @param text the value, as a byte string
 */
public record OptionValue(String spelling, String text) {
  private static final String NUMBER = "\\d{1,9}(?:\\.\\d*)?|\\.\\d+";

  /** Returns the error for a value that is not what was expected. */
  public CommandError isNot(String expected) {
    return new CommandError(
        spelling + " takes " + expected + ", not '" + Printable.excerpt(text) + "'");
  }

  /** Reads a whole number. */
  public int atLeast(int least) {
    int number = digits(text);
    if (number < least) {
      throw isNot("a whole number from " + least + " to 999999999");
    }
    return number;
  }

  /** Reads a number of jobs: N, N% of the cores, the cores +N or -N, or 0 for no limit. */
  public int jobs(int cores) {
    boolean percent = text.endsWith("%");
    int sign = text.startsWith("+") ? 1 : text.startsWith("-") ? -1 : 0;
    int number = digits(text.substring(sign == 0 ? 0 : 1, text.length() - (percent ? 1 : 0)));
    if (number < 0 || (percent && (sign != 0 || number == 0))) {
      throw isNot("N, N%, +N, -N or 0");
    }
    if (percent) {
      return Math.clamp((long) cores * number / 100, 1, Integer.MAX_VALUE);
    }
    return sign == 0 ? number : Math.max(1, cores + sign * number);
  }

  /** Reads seconds, or a sum of parts with the units s, m, h and d, as in {@code 1h30m}. */
  public Duration duration() {
    Matcher part = Pattern.compile("(" + NUMBER + ")([smhd]|\\z)").matcher(text);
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

  /** Reads a number of bytes: k, m and g are powers of 1000, and K, M and G of 1024. */
  public int size(int most) {
    Matcher form = Pattern.compile("(" + NUMBER + ")(?:([kmgKMG])(i?)[bB]?)?").matcher(text);
    double bytes = form.matches() ? Double.parseDouble(form.group(1)) : 0;
    if (bytes > 0 && form.group(2) != null) {
      int unit = "kmgKMG".indexOf(form.group(2));
      bytes *= Math.pow(unit < 3 && form.group(3).isEmpty() ? 1000 : 1024, unit % 3 + 1);
    }
    if (bytes < 1 || bytes > most) {
      throw isNot("a size from 1 to 1G, such as 500k or 10M");
    }
    return (int) bytes;
  }

  /** Returns the number that up to nine digits spell, or else -1. */
  static int digits(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) < '0' || text.charAt(i) > '9') {
        return -1;
      }
    }
    return text.isEmpty() || text.length() > 9 ? -1 : Integer.parseInt(text);
  }
}
