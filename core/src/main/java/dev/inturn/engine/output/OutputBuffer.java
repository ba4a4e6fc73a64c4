package dev.inturn.engine.output;

import static java.util.Objects.requireNonNullElse;

import dev.inturn.engine.text.Capture;
import dev.inturn.engine.text.Channel;
import dev.inturn.engine.text.Charsets;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** A group's two streams, behind one buffer that keeps their interleaving. Not thread-safe. */
final class OutputBuffer {
  private static final int SIZE = 32 << 10;
  private static final int SMALLEST_DIRECT_WRITE = 4 << 10;

  private static final class Target {
    final OutputStream stream;
    final Charset charset;
    final byte[] separator;

    /** Whether any job has printed here. */
    boolean used;

    Target(Channel channel, OutputStream stream, OutputOptions options) {
      this.stream = Capture.resolve(stream);
      this.charset =
          options.charset != null ? options.charset : Charsets.checked(Charsets.of(this.stream));
      this.separator = options.separators.on(channel, charset);
    }
  }

  private final Target stdout;
  private final Target stderr;
  private final byte[] buffer = new byte[SIZE];
  private int buffered;
  private @Nullable Channel unflushed;

  OutputBuffer(OutputOptions options) {
    stdout = new Target(Channel.STDOUT, requireNonNullElse(options.stdout, System.out), options);
    stderr = new Target(Channel.STDERR, requireNonNullElse(options.stderr, System.err), options);
  }

  private Target target(Channel channel) {
    return channel == Channel.STDOUT ? stdout : stderr;
  }

  Charset charset(Channel channel) {
    return target(channel).charset;
  }

  /** The channel of the bytes that were last written and are not flushed. */
  @Nullable Channel lastChannel() {
    return unflushed;
  }

  /** Called before a job's first byte on a channel. */
  void separate(Channel channel) throws IOException {
    Target to = target(channel);
    if (to.used) {
      append(channel, to.separator, 0, to.separator.length);
    }
    to.used = true;
  }

  /** The bytes may stay in the buffer until {@link #flush}. */
  void append(Channel channel, byte[] bytes, int offset, int length) throws IOException {
    if (unflushed != channel) {
      flush();
      unflushed = channel;
    }
    if (length >= SMALLEST_DIRECT_WRITE || length > buffer.length - buffered) {
      empty(channel);
    }
    if (length >= SMALLEST_DIRECT_WRITE) {
      send(channel, bytes, offset, length);
    } else {
      System.arraycopy(bytes, offset, buffer, buffered, length);
      buffered += length;
    }
  }

  void flush() throws IOException {
    if (unflushed != null) {
      empty(unflushed);
      target(unflushed).stream.flush();
      unflushed = null;
    }
  }

  private void empty(Channel channel) throws IOException {
    if (buffered > 0) {
      send(channel, buffer, 0, buffered);
      buffered = 0;
    }
  }

  private void send(Channel channel, byte[] bytes, int offset, int length) throws IOException {
    OutputStream stream = target(channel).stream;
    stream.write(bytes, offset, length);
    if (stream instanceof PrintStream printer && printer.checkError()) {
      throw printer instanceof JobStream
          ? new InterruptedIOException("the job that owns the stream was cancelled")
          : new IOException("the PrintStream reports an error (a closed pipe or a full disk?)");
    }
  }
}
