package dev.inturn;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inturn.engine.pull.CursorSource;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CoderResult;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Reads the lines of a file in UTF-8, or in UTF-16 or UTF-32 if it has the mark. Unlike a {@code
 * BufferedReader}, it gives every line before one that cannot be decoded, and names that line.
 */
final class LineReader implements CursorSource.Cursor<String> {
  private static final char MARK = '\uFEFF';

  private final Path file;
  private final ByteBuffer bytes = ByteBuffer.allocate(16 << 10).flip();
  private final CharBuffer chars = CharBuffer.allocate(16 << 10).flip();
  private @Nullable CharsetDecoder decoder;
  private boolean exhausted;
  private boolean afterReturn;
  private long lines;

  // Another thread closes it, even in the middle of a read.
  private volatile @Nullable InputStream in;
  private volatile boolean closed;

  LineReader(Path file) {
    this.file = file;
  }

  /** The first call opens the file. */
  @Override
  public @Nullable String next() throws IOException {
    StringBuilder line = new StringBuilder();
    while (chars.hasRemaining() || decodeMore()) {
      char next = chars.get();
      boolean skipped = (afterReturn && next == '\n') || (next == MARK && line.isEmpty());
      afterReturn = next == '\r';
      if (!skipped && (next == '\n' || next == '\r')) {
        lines++;
        return line.toString();
      } else if (!skipped) {
        line.append(next);
      }
    }
    return line.isEmpty() ? null : line.toString();
  }

  private boolean decodeMore() throws IOException {
    while (true) {
      if (decoder == null && (exhausted || bytes.remaining() >= 4 || startsPlainly())) {
        decoder = charsetByMark().newDecoder();
      }
      if (decoder != null) {
        CoderResult result = decoder.decode(bytes, chars.clear(), exhausted);
        if (chars.flip().hasRemaining()) {
          return true;
        } else if (result.isError()) {
          throw new IOException(
              "line %d of %s is not valid %s; save the file as UTF-8"
                  .formatted(lines + 1, file, decoder.charset()));
        } else if (exhausted) {
          return false;
        }
      }
      readMore();
    }
  }

  private boolean startsPlainly() {
    return bytes.hasRemaining() && bytes.get(0) > 0;
  }

  private Charset charsetByMark() {
    int four = bytes.remaining() < 4 ? 0 : bytes.getInt(0);
    if (four == MARK || four == Integer.reverseBytes(MARK)) {
      return Charset.forName(four == MARK ? "UTF-32BE" : "UTF-32LE");
    }
    char first = bytes.remaining() < 2 ? 0 : bytes.getChar(0);
    return first == MARK ? UTF_16BE : first == Character.reverseBytes(MARK) ? UTF_16LE : UTF_8;
  }

  private void readMore() throws IOException {
    InputStream open = in;
    if (open == null) {
      open = Files.newInputStream(file);
      in = open;
    }
    if (closed) {
      open.close();
    }
    bytes.compact();
    int read = open.read(bytes.array(), bytes.position(), bytes.remaining());
    exhausted = read < 0;
    bytes.position(bytes.position() + Math.max(0, read)).flip();
  }

  @Override
  public void close() throws IOException {
    closed = true;
    InputStream open = in;
    if (open != null) {
      open.close();
    }
  }
}
