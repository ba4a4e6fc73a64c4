package dev.inturn.io;

import java.nio.charset.Charset;
import java.util.Objects;

/**
 * One of the two streams of one attempt at a job. It is a copy of a blank one, because {@code
 * PrintStream}'s constructor allocates 16 KB of buffers, which nothing here uses and which cost
 * more than a short job.
 */
final class JobStream extends TextStream implements Cloneable {
  /** Set once in a copy, before the job gets it. */
  @SuppressWarnings("NullAway.Init")
  private JobOutput output;

  private final Channel channel;

  /** Set under the output's lock. */
  volatile boolean expired;

  /** The first half of a character that is printed in two calls, or 0. Owned by the printer. */
  private char highSurrogate;

  /** Makes a blank stream, which serves only for {@link #copyFor}. */
  JobStream(Channel channel, Charset charset) {
    super(charset);
    this.channel = channel;
  }

  JobStream copyFor(JobOutput job) {
    try {
      JobStream copy = (JobStream) clone();
      copy.output = job;
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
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
