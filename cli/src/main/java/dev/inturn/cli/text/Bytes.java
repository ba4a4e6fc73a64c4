package dev.inturn.cli.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/**
 * Byte strings: {@code String}s with one char, 0 to 255, per byte.
 *
 * <p>Arguments and file names are bytes in no particular encoding, and must reach a job as they
 * came. The JVM stores such a string as a plain byte array, and searching and matching work on it.
 */
public final class Bytes {
  /** The byte-order mark of UTF-8. */
  public static final String BYTE_ORDER_MARK = "\357\273\277";

  private Bytes() {}

  /** Returns the byte string of a range of bytes. */
  public static String of(byte[] bytes, int offset, int length) {
    return new String(bytes, offset, length, ISO_8859_1);
  }

  /** Returns the byte string of an array. */
  public static String of(byte[] bytes) {
    return of(bytes, 0, bytes.length);
  }

  /** Returns the bytes of a byte string. */
  public static byte[] toArray(String bytes) {
    return bytes.getBytes(ISO_8859_1);
  }

  /** Returns the byte string of Unicode text in UTF-8. */
  public static String encode(String text) {
    return of(text.getBytes(UTF_8));
  }

  /** Returns the Unicode text of a byte string in UTF-8. */
  public static String decode(String bytes) {
    return new String(toArray(bytes), UTF_8);
  }

  /** Returns the first bytes of a buffer as a byte string, without a copy. */
  public static CharSequence view(ByteBuffer bytes, int length) {
    return new CharSequence() {
      @Override
      public int length() {
        return length;
      }

      @Override
      public char charAt(int index) {
        return (char) (bytes.get(index) & 0xff);
      }

      @Override
      public CharSequence subSequence(int start, int end) {
        return view(bytes.slice(start, end - start), end - start);
      }

      @Override
      public String toString() {
        return ISO_8859_1.decode(bytes.slice(0, length)).toString();
      }
    };
  }

  /** Tells whether every byte is below 128. */
  public static boolean isAscii(String bytes) {
    for (int i = 0; i < bytes.length(); i++) {
      if (bytes.charAt(i) > 127) {
        return false;
      }
    }
    return true;
  }

  /** Splits a series of NUL-terminated strings, the form of the kernel's argument lists. */
  public static List<String> splitAtNul(byte[] bytes) {
    List<String> strings = new ArrayList<>();
    int start = 0;
    for (int i = 0; i < bytes.length; i++) {
      if (bytes[i] == 0) {
        strings.add(of(bytes, start, i - start));
        start = i + 1;
      }
    }
    return strings;
  }

  /** Replaces the escapes {@code \t \n \r \\}, {@code \ooo} and {@code \xHH} by their bytes. */
  public static String unescape(String escaped) {
    StringBuilder out = new StringBuilder();
    int i = 0;
    while (i < escaped.length()) {
      char c = escaped.charAt(i++);
      if (c != '\\' || i == escaped.length()) {
        out.append(c);
        continue;
      }
      int named = "tnr\\".indexOf(escaped.charAt(i));
      if (named >= 0) {
        out.append("\t\n\r\\".charAt(named));
        i++;
        continue;
      }
      boolean hex = escaped.charAt(i) == 'x';
      int radix = hex ? 16 : 8;
      int first = hex ? i + 1 : i;
      int end = first;
      while (end < Math.min(i + 3, escaped.length())
          && Character.digit(escaped.charAt(end), radix) >= 0) {
        end++;
      }
      if (end == first) {
        out.append(c);
      } else {
        out.append((char) (Integer.parseInt(escaped, first, end, radix) & 0xff));
        i = end;
      }
    }
    return out.toString();
  }
}
