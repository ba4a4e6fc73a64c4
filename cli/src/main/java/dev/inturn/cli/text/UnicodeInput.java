package dev.inturn.cli.text;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_32BE;
import static java.nio.charset.StandardCharsets.UTF_32LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Text as an editor saves it, as plain bytes: byte-order marks are dropped, UTF-16 and UTF-32 with
 * a mark become UTF-8, and all else passes unchanged. It never waits for a byte that it does not
 * need, so that a slow pipe's first line is not held back.
 */
public final class UnicodeInput extends RefilledInput {
  private static final Map<String, Charset> MARKS =
      Map.of(
          "\357\273\277", UTF_8,
          "\377\376", UTF_16LE,
          "\376\377", UTF_16BE,
          "\377\376\0\0", UTF_32LE,
          "\0\0\376\377", UTF_32BE);

  private final Reader reader;
  private final char[] chars = new char[4096];

  private UnicodeInput(InputStream in, Charset charset) {
    reader = new InputStreamReader(in, charset.newDecoder());
  }

  /** Reads the mark, if there is one, and returns the rest. */
  public static InputStream of(InputStream in) throws IOException {
    String head = "";
    String mark = "";
    while (beginsMark(head)) {
      int b = in.read();
      if (b < 0) {
        break;
      }
      head += (char) b;
      mark = MARKS.containsKey(head) ? head : mark;
    }
    PushbackInputStream rest =
        new PushbackInputStream(in, 4) {
          @Override
          public int read(byte[] bytes, int offset, int length) throws IOException {
            // Asking for more than was pushed back would wait for it.
            return super.read(bytes, offset, pos < buf.length ? Math.min(1, length) : length);
          }
        };
    rest.unread(Bytes.toArray(head.substring(mark.length())));
    Charset charset = MARKS.getOrDefault(mark, UTF_8);
    return new LaterMarks(charset.equals(UTF_8) ? rest : new UnicodeInput(rest, charset));
  }

  private static boolean beginsMark(String head) {
    for (String mark : MARKS.keySet()) {
      if (mark.length() > head.length() && mark.startsWith(head)) {
        return true;
      }
    }
    return false;
  }

  @Override
  @Nullable ByteBuffer refill() throws IOException {
    try {
      int count = reader.read(chars, 0, chars.length - 1);
      if (count < 0) {
        return null;
      }
      if (Character.isHighSurrogate(chars[count - 1])) {
        chars[count++] = (char) reader.read();
      }
      return UTF_8.encode(CharBuffer.wrap(chars, 0, count));
    } catch (CharacterCodingException e) {
      throw new IOException("it has the mark of UTF-16 or UTF-32, but is damaged or cut short", e);
    }
  }
}
