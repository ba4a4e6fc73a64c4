package dev.inturn.cli.text;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.util.HexFormat;

/** Makes users' bytes harmless to a terminal or a page. */
public final class Printable {
  private static final int EXCERPT = 200;

  private Printable() {}

  /**
   * Decodes a byte string as UTF-8. Control characters, invisible formatting characters and bytes
   * that are no UTF-8 come out as backslash escapes.
   */
  public static String text(String bytes) {
    ByteBuffer in = ByteBuffer.wrap(Bytes.toArray(bytes));
    CharBuffer decoded = CharBuffer.allocate(bytes.length());
    CharsetDecoder decoder = UTF_8.newDecoder();
    while (decoder.decode(in, decoded, true).isError()) {
      // A lone low surrogate, which no valid input yields, stands for the stray byte.
      decoded.put((char) (0xdc00 | (in.get() & 0xff)));
    }
    StringBuilder out = new StringBuilder();
    decoded.flip().codePoints().forEach(c -> append(out, c));
    return out.toString();
  }

  private static void append(StringBuilder out, int c) {
    switch (Character.getType(c)) {
      case Character.CONTROL, Character.SURROGATE -> {
        int named = "\t\n\r".indexOf(c);
        out.append('\\');
        out.append(named >= 0 ? "tnr".charAt(named) : "x" + HexFormat.of().toHexDigits((byte) c));
      }
      case Character.FORMAT,
          Character.LINE_SEPARATOR,
          Character.PARAGRAPH_SEPARATOR,
          Character.UNASSIGNED ->
          out.append("\\u{").append(Integer.toHexString(c)).append('}');
      default -> out.appendCodePoint(c);
    }
  }

  /** Returns the start of a byte string that may be too long to show. */
  public static String excerpt(String bytes) {
    if (bytes.length() <= EXCERPT) {
      return bytes;
    }
    int end = EXCERPT;
    while (end > EXCERPT - 3 && (bytes.charAt(end) & 0xc0) == 0x80) {
      end--;
    }
    return bytes.substring(0, end) + "...";
  }
}
