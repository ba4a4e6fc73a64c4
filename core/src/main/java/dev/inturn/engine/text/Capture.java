package dev.inturn.engine.text;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.OutputStream;
import java.io.PrintStream;
import org.jspecify.annotations.Nullable;

/** Stands in for {@code System.out} and {@code System.err} while any group captures them. */
public final class Capture {
  /** The streams of the job that a thread runs. */
  public record Streams(PrintStream stdout, PrintStream stderr) {}

  private static final ThreadLocal<@Nullable Streams> CURRENT = new ThreadLocal<>();

  @GuardedBy("Capture.class")
  private static int groups;

  private Capture() {}

  public static synchronized void begin() {
    groups++;
    if (!(System.out instanceof Router)) {
      System.setOut(new Router(Channel.STDOUT, System.out));
    }
    if (!(System.err instanceof Router)) {
      System.setErr(new Router(Channel.STDERR, System.err));
    }
  }

  /** A stream that someone else has installed meanwhile stays. */
  public static synchronized void end() {
    if (--groups == 0) {
      if (System.out instanceof Router router) {
        System.setOut(router.original);
      }
      if (System.err instanceof Router router) {
        System.setErr(router.original);
      }
    }
  }

  /** Sends the current thread's printing to these streams, or as before if null. */
  public static void redirect(@Nullable Streams streams) {
    CURRENT.set(streams);
  }

  public static @Nullable Streams current() {
    return CURRENT.get();
  }

  /** Returns where this thread's bytes end up, which other threads can then write to as well. */
  public static OutputStream resolve(OutputStream stream) {
    return stream instanceof Router router ? router.target() : stream;
  }

  private static final class Router extends TextStream {
    private final Channel channel;
    final PrintStream original;

    Router(Channel channel, PrintStream original) {
      super(Charsets.of(original));
      this.channel = channel;
      this.original = original;
    }

    PrintStream target() {
      Streams streams = CURRENT.get();
      if (streams == null) {
        return original;
      }
      return channel == Channel.STDOUT ? streams.stdout() : streams.stderr();
    }

    @Override
    protected void text(String text) {
      target().print(text);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      target().write(bytes, offset, length);
    }

    @Override
    public boolean checkError() {
      return target().checkError();
    }

    @Override
    public void flush() {
      target().flush();
    }

    @Override
    public void close() {
      target().close();
    }
  }
}
