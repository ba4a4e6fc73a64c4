package dev.inturn;

import dev.inturn.engine.pull.CursorSource;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Reads a stream as arrays of one size. It does not read past the end, where a terminal would wait.
 */
final class ChunkReader implements CursorSource.Cursor<byte[]> {
  private final InputStream in;
  private final int size;
  private boolean ended;

  ChunkReader(InputStream in, int size) {
    this.in = in;
    this.size = size;
  }

  @Override
  public byte @Nullable [] next() throws IOException {
    if (ended) {
      return null;
    }
    byte[] chunk = new byte[size];
    int length = in.readNBytes(chunk, 0, size);
    ended = length < size;
    return length == 0 ? null : ended ? Arrays.copyOf(chunk, length) : chunk;
  }
}
