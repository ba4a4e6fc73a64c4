package dev.inturn.engine.output;

import dev.inturn.engine.scope.Scope;
import dev.inturn.engine.text.Channel;
import dev.inturn.engine.text.TextStream;
import java.nio.charset.Charset;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One of the two streams of one attempt at a job. It is a copy of a blank one, because {@code
 * PrintStream}'s constructor allocates 16 KB of buffers, which nothing here uses and which cost
 * more than a short job.
 */
final class JobStream extends TextStream implements Cloneable {
  /** Takes what a job's streams are given. */
  interface Target {
    void write(JobStream from, byte[] bytes, int offset, int length);

    boolean isWanted();
  }

  /** Set once in a copy, before the job gets it. */
  @SuppressWarnings("NullAway.Init")
  private Target output;

  /** The attempt that the stream belongs to. Set with {@link #output}. */
  @Nullable Scope owner;

  final Channel channel;

  /** Set under the output's lock. */
  volatile boolean expired;

  /** The first half of a character that is printed in two calls, or 0. Owned by the printer. */
  private char highSurrogate;

  /** Makes a blank stream, which serves only for {@link #copyFor}. */
  JobStream(Channel channel, Charset charset) {
    super(charset);
    this.channel = channel;
  }

  JobStream copyFor(Target job, @Nullable Scope attempt) {
    try {
      JobStream copy = (JobStream) clone();
      copy.output = job;
      copy.owner = attempt;
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  @Override
  protected void text(String text) {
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
    output.write(this, bytes, offset, length);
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
