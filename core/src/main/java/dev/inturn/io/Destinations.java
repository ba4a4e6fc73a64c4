package dev.inturn.io;

import static java.util.Objects.requireNonNullElse;

import dev.inturn.engine.Loan;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A group's two destinations, behind one buffer that keeps their interleaving. Tags and separators
 * are added here, so they take no room while output is held.
 */
final class Destinations {
  private static final int BUFFER_SIZE = 32 << 10;
  private static final int SMALLEST_DIRECT_WRITE = 4 << 10;

  private static final class Destination {
    final Channel channel;
    final OutputStream stream;
    final Charset charset;
    final byte[] separator;

    /** Whether any job has printed here. Guarded by lock. */
    boolean used;

    Destination(Channel channel, OutputStream stream, Options options) {
      this.channel = channel;
      this.stream = Capture.resolve(stream);
      this.charset =
          options.charset != null ? options.charset : Charsets.checked(Charsets.of(this.stream));
      this.separator = options.separators.on(channel, charset);
    }
  }

  /** Where one job stands on one channel. Guarded by lock. */
  private static final class Line {
    final byte[] tag;
    boolean begun;

    Line(byte[] tag) {
      this.tag = tag;
    }
  }

  private final Destination stdout;
  private final Destination stderr;
  private final Consumer<Throwable> onFailure;
  private final boolean capture;
  private final ReentrantLock lock = new ReentrantLock();

  // All guarded by lock.
  private final byte[] buffer = new byte[BUFFER_SIZE];
  private int buffered;
  private @Nullable Destination unflushed;
  private boolean broken;

  /** After the one call of {@code onFailure}, everything is dropped. */
  Destinations(Options options, Consumer<Throwable> onFailure) {
    this.stdout =
        new Destination(Channel.STDOUT, requireNonNullElse(options.stdout, System.out), options);
    this.stderr =
        new Destination(Channel.STDERR, requireNonNullElse(options.stderr, System.err), options);
    this.capture = options.capture;
    this.onFailure = onFailure;
  }

  Charset charset(Channel channel) {
    return (channel == Channel.STDOUT ? stdout : stderr).charset;
  }

  /** One job's way to the destinations. */
  final class Pen implements Channel.Writer {
    private final Tag tag;
    private @Nullable Line out;
    private @Nullable Line err;

    Pen(Tag tag) {
      this.tag = tag;
    }

    /** The bytes may stay in the buffer until {@link #flush}. */
    @Override
    public void write(Channel channel, byte[] bytes, int offset, int length) {
      guarded(() -> put(channel, bytes, offset, length));
    }

    void writeAndFlush(Channel channel, byte[] bytes, int offset, int length) {
      guarded(
          () -> {
            put(channel, bytes, offset, length);
            flushBuffer();
          });
    }

    private void put(Channel channel, byte[] bytes, int offset, int length) throws IOException {
      Destination to = channel == Channel.STDOUT ? stdout : stderr;
      if (unflushed != to) {
        flushBuffer();
        unflushed = to;
      }
      Line line = lineOn(to);
      int end = offset + length;
      for (int from = offset; from < end; ) {
        int stop = line.tag.length == 0 ? end : endOfLine(bytes, from, end);
        if (!line.begun) {
          append(to, line.tag, 0, line.tag.length);
        }
        append(to, bytes, from, stop - from);
        line.begun = bytes[stop - 1] != '\n';
        from = stop;
      }
    }

    private Line lineOn(Destination to) throws IOException {
      Line line = to == stdout ? out : err;
      if (line == null) {
        line = new Line(tag.on(to.channel, to.charset));
        if (to == stdout) {
          out = line;
        } else {
          err = line;
        }
        if (to.used) {
          append(to, to.separator, 0, to.separator.length);
        }
        to.used = true;
      }
      return line;
    }
  }

  private static int endOfLine(byte[] bytes, int from, int end) {
    for (int i = from; i < end; i++) {
      if (bytes[i] == '\n') {
        return i + 1;
      }
    }
    return end;
  }

  void flush() {
    guarded(this::flushBuffer);
  }

  private void append(Destination to, byte[] bytes, int offset, int length) throws IOException {
    if (length >= SMALLEST_DIRECT_WRITE || length > buffer.length - buffered) {
      emptyBuffer(to);
    }
    if (length >= SMALLEST_DIRECT_WRITE) {
      send(to, bytes, offset, length);
    } else {
      System.arraycopy(bytes, offset, buffer, buffered, length);
      buffered += length;
    }
  }

  private void emptyBuffer(Destination to) throws IOException {
    if (buffered > 0) {
      send(to, buffer, 0, buffered);
      buffered = 0;
    }
  }

  private static void send(Destination to, byte[] bytes, int offset, int length)
      throws IOException {
    to.stream.write(bytes, offset, length);
    if (to.stream instanceof PrintStream printer && printer.checkError()) {
      throw printer instanceof JobStream
          ? new InterruptedIOException("the job that owns the stream was cancelled")
          : new IOException("the PrintStream reports an error (a closed pipe or a full disk?)");
    }
  }

  private void flushBuffer() throws IOException {
    if (unflushed != null) {
      emptyBuffer(unflushed);
      unflushed.stream.flush();
      unflushed = null;
    }
  }

  private interface Step {
    void run() throws IOException;
  }

  /**
   * A pending interrupt is set aside, since it would close a destination that is a channel. So is
   * the capture, for a destination that itself prints on {@code System.out}.
   */
  private void guarded(Step step) {
    Loan.lock(lock);
    Loan writing = Loan.whileWriting();
    Throwable failure = null;
    boolean interrupted = Thread.interrupted();
    Capture.Streams captured = capture ? Capture.current() : null;
    try {
      if (captured != null) {
        Capture.redirect(null);
      }
      if (!broken) {
        step.run();
      }
    } catch (IOException e) {
      String name = unflushed == stderr ? "stderr" : "stdout";
      String reason = requireNonNullElse(e.getMessage(), e.toString());
      failure = new UncheckedIOException("cannot write to " + name + ": " + reason, e);
    } catch (RuntimeException | Error e) {
      failure = e;
    } finally {
      if (failure != null) {
        broken = true;
        onFailure.accept(failure);
      }
      lock.unlock();
      if (captured != null) {
        Capture.redirect(captured);
      }
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
      writing.close();
    }
  }
}
