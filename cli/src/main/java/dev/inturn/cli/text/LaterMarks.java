package dev.inturn.cli.text;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;

/** Drops the UTF-8 byte-order marks that start a line, as in files that were joined by cat. */
final class LaterMarks extends InputStream {
  private static final byte[] MARK = Bytes.toArray("\357\273\277");

  private final InputStream in;
  private final byte[] raw = new byte[16 << 10];
  private final ByteBuffer ready = ByteBuffer.allocate(raw.length + MARK.length).flip();

  /** How much of a mark has been held back, or -1 in the middle of a line. */
  private int held;

  LaterMarks(InputStream in) {
    this.in = in;
  }

  @Override
  public int read() throws IOException {
    return fill() ? ready.get() & 0xff : -1;
  }

  @Override
  public int read(byte[] bytes, int offset, int length) throws IOException {
    if (!fill()) {
      return -1;
    }
    int count = Math.min(length, ready.remaining());
    ready.get(bytes, offset, count);
    return count;
  }

  private boolean fill() throws IOException {
    int count = 0;
    while (!ready.hasRemaining() && count >= 0) {
      count = in.read(raw);
      ready.clear();
      for (int i = 0; i < count; i++) {
        byte b = raw[i];
        if (held >= 0 && b == MARK[held]) {
          held = (held + 1) % MARK.length;
        } else {
          release();
          ready.put(b);
          held = b == '\n' || b == '\r' ? 0 : -1;
        }
      }
      if (count < 0) {
        release();
      }
      ready.flip();
    }
    return ready.hasRemaining();
  }

  private void release() {
    if (held > 0) {
      ready.put(MARK, 0, held);
      held = -1;
    }
  }
}
