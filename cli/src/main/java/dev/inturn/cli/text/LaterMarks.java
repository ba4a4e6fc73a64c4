package dev.inturn.cli.text;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Drops the UTF-8 byte-order marks that start a line, as in files that were joined by cat. */
final class LaterMarks extends RefilledInput {
  private static final byte[] MARK = Bytes.toArray(Bytes.BYTE_ORDER_MARK);

  private final InputStream in;
  private final byte[] raw = new byte[16 << 10];
  private final ByteBuffer kept = ByteBuffer.allocate(raw.length + MARK.length);

  /** How much of a mark has been held back, or -1 in the middle of a line. */
  private int held;

  LaterMarks(InputStream in) {
    this.in = in;
  }

  @Override
  @Nullable ByteBuffer refill() throws IOException {
    int count = in.read(raw);
    if (count < 0 && held <= 0) {
      return null;
    }
    kept.clear();
    for (int i = 0; i < count; i++) {
      byte b = raw[i];
      if (held >= 0 && b == MARK[held]) {
        held = (held + 1) % MARK.length;
      } else {
        kept.put(MARK, 0, Math.max(0, held)).put(b);
        held = b == '\n' || b == '\r' ? 0 : -1;
      }
    }
    if (count < 0) {
      kept.put(MARK, 0, held);
      held = -1;
    }
    return kept.flip();
  }
}
