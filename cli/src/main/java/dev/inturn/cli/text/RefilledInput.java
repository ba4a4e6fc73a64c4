package dev.inturn.cli.text;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** A stream that hands out the bytes of a buffer, and refills the buffer when it is empty. */
abstract class RefilledInput extends InputStream {
  private ByteBuffer ready = ByteBuffer.allocate(0);

  /** Returns the next bytes, which may be none, or null at the end. */
  abstract @Nullable ByteBuffer refill() throws IOException;

  private boolean hasMore() throws IOException {
    while (!ready.hasRemaining()) {
      ByteBuffer next = refill();
      if (next == null) {
        return false;
      }
      ready = next;
    }
    return true;
  }

  @Override
  public final int read() throws IOException {
    return hasMore() ? ready.get() & 0xff : -1;
  }

  @Override
  public final int read(byte[] bytes, int offset, int length) throws IOException {
    if (!hasMore()) {
      return -1;
    }
    int count = Math.min(length, ready.remaining());
    ready.get(bytes, offset, count);
    return count;
  }
}
