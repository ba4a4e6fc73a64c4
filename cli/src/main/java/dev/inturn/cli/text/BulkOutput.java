package dev.inturn.cli.text;

import java.io.IOException;
import java.io.OutputStream;

/** A stream whose every write is that of an array. */
public abstract class BulkOutput extends OutputStream {
  @Override
  public final void write(int b) throws IOException {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public abstract void write(byte[] bytes, int offset, int length) throws IOException;
}
