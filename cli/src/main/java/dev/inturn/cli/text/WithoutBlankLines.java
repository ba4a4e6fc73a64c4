package dev.inturn.cli.text;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;

/** Drops the lines that hold only white space. */
public final class WithoutBlankLines extends RefilledInput {
  private final InputStream in;
  private final byte[] raw = new byte[64 << 10];

  /** The white space that a line has started with, while nothing else has come. */
  private final ByteArrayOutputStream held = new ByteArrayOutputStream();

  private boolean inText;

  /** Reads nothing yet. */
  public WithoutBlankLines(InputStream in) {
    this.in = in;
  }

  @Override
  @Nullable ByteBuffer refill() throws IOException {
    int count = in.read(raw);
    if (count < 0 && held.size() == 0) {
      return null;
    }
    ByteBuffer kept = ByteBuffer.allocate(held.size() + Math.max(0, count));
    for (int i = 0; i < count; i++) {
      if (inText) {
        kept.put(raw[i]);
        inText = raw[i] != '\n';
      } else if (raw[i] == '\n') {
        held.reset();
      } else if (" \t\r\f\013".indexOf(raw[i]) >= 0) {
        held.write(raw[i]);
      } else {
        release(kept).put(raw[i]);
        inText = true;
      }
    }
    return (count < 0 ? release(kept) : kept).flip();
  }

  private ByteBuffer release(ByteBuffer kept) {
    kept.put(held.toByteArray());
    held.reset();
    return kept;
  }
}
