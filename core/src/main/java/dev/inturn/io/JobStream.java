package dev.inturn.io;

import java.nio.charset.Charset;
import java.util.Objects;

/** One of the two streams of one attempt at a job. */
final class JobStream extends TextStream {
  private final JobOutput output;
  private final Channel channel;

  /** Set under the output's lock. */
  volatile boolean expired;

  /** The first half of a character that is printed in two calls, or 0. Owned by the printer. */
  private char highSurrogate;

  JobStream(JobOutput output, Channel channel, Charset charset) {
    super(charset);
    this.output = output;
    this.channel = channel;
  }

  @Override
  void text(String text) {
    String whole = text;
    if (highSurrogate != 0) {
      whole = highSurrogate + text;
      highSurrogate = 0;
    }
    int last = whole.length() - 1;
    if (last >= 0 && Character.isHighSurrogate(whole.charAt(last))) {
      highSurrogate = whole.charAt(last);
      whole = whole.substring(0, last);
    }
    write(whole.getBytes(encoding));
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    Objects.checkFromIndexSize(offset, length, bytes.length);
    output.write(this, channel, bytes, offset, length);
  }

  @Override
  public boolean checkError() {
    return !output.isWanted();
  }

  /** Output is flushed as soon as it is its turn. */
  @Override
  public void flush() {}

  /** A job may close a writer that wraps its stream, and go on printing. */
  @Override
  public void close() {}
}
