package dev.inturn.cli.text;

import java.util.List;
import java.util.StringJoiner;

/** Writes byte strings as words of a POSIX shell. */
public final class Quoting {
  private Quoting() {}

  /** Quotes an input. The result is the one GNU parallel gives, so that job logs match. */
  public static String value(String bytes) {
    if (isBare(bytes)) {
      return bytes;
    }
    StringBuilder out = new StringBuilder();
    char open = 0;
    for (int i = 0; i < bytes.length(); i++) {
      char c = bytes.charAt(i);
      char quote = c == '\'' ? '"' : '\'';
      if (quote != open) {
        out.append(open == 0 ? "" : open).append(quote);
        open = quote;
      }
      out.append(c);
    }
    return open == 0 ? "''" : out.append(open).toString();
  }

  /** Quotes an argument of the command only where a shell would misread it. */
  public static String argument(String bytes) {
    return isBare(bytes, "-_.+/=,:@%") ? bytes : value(bytes);
  }

  /** Returns a line that a shell splits into exactly these words. */
  public static String line(List<String> words) {
    StringJoiner line = new StringJoiner(" ");
    for (String word : words) {
      line.add(argument(word));
    }
    return line.toString();
  }

  /** Puts a backslash before each of the special bytes. */
  public static String backslash(String bytes, String special) {
    StringBuilder out = new StringBuilder();
    for (int i = 0; i < bytes.length(); i++) {
      char c = bytes.charAt(i);
      out.append(special.indexOf(c) >= 0 ? "\\" : "").append(c);
    }
    return out.toString();
  }

  /** Tells whether an input needs no quoting anywhere. */
  public static boolean isBare(String bytes) {
    return isBare(bytes, "-_.+/");
  }

  private static boolean isBare(String bytes, String punctuation) {
    for (int i = 0; i < bytes.length(); i++) {
      char c = bytes.charAt(i);
      if (c > 127 || !(Character.isLetterOrDigit(c) || punctuation.indexOf(c) >= 0)) {
        return false;
      }
    }
    return !bytes.isEmpty();
  }
}
