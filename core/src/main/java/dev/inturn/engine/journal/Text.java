package dev.inturn.engine.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;

/**
 * Turns any string into bytes and back. It is UTF-8, except that half of a surrogate pair is
 * written like any other character. UTF-8 would replace it, and so make different strings equal.
 */
public final class Text {
  /** The first of the three bytes of a surrogate, and the least value of the second. */
  private static final byte LEAD = (byte) 0xED;

  private static final int LEAST_SECOND = 0xA0;

  private Text() {}

  public static byte[] encode(String text) {
    ByteArrayOutputStream bytes = null;
    int done = 0;
    for (int i = 0; i < text.length(); i++) {
      char unit = text.charAt(i);
      if (!Character.isSurrogate(unit)) {
        continue;
      } else if (Character.isSupplementaryCodePoint(text.codePointAt(i))) {
        i++;
        continue;
      }
      bytes = bytes == null ? new ByteArrayOutputStream() : bytes;
      bytes.writeBytes(text.substring(done, i).getBytes(UTF_8));
      bytes.write(LEAD);
      bytes.write(0x80 | ((unit >> 6) & 0x3F));
      bytes.write(0x80 | (unit & 0x3F));
      done = i + 1;
    }
    if (bytes == null) {
      return text.getBytes(UTF_8);
    }
    bytes.writeBytes(text.substring(done).getBytes(UTF_8));
    return bytes.toByteArray();
  }

  public static String decode(byte[] bytes) {
    StringBuilder text = null;
    int done = 0;
    for (int i = 0; i + 2 < bytes.length; i++) {
      if (bytes[i] == LEAD && i >= done && Byte.toUnsignedInt(bytes[i + 1]) >= LEAST_SECOND) {
        text = text == null ? new StringBuilder() : text;
        text.append(new String(bytes, done, i - done, UTF_8));
        text.append((char) (0xD000 | ((bytes[i + 1] & 0x3F) << 6) | (bytes[i + 2] & 0x3F)));
        done = i + 3;
      }
    }
    String rest = new String(bytes, done, bytes.length - done, UTF_8);
    return text == null ? rest : text.append(rest).toString();
  }
}
