package dev.inturn.cli.process;

import java.io.IOException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Writes a job's standard input on another thread, while the job's own thread reads its output. */
public final class InputFeeder {
  private static final Executor THREADS = Executors.newCachedThreadPool(DaemonThreads::create);
  private static final int POLL_MILLIS = 100;

  private final CountDownLatch done = new CountDownLatch(1);
  private volatile @Nullable IOException failure;

  /**
   * Starts to write.
   *
   * @param close closes the sink
   * @param abort ends the job, which must not take a part of its input for the whole
   */
  public InputFeeder(StandardInput input, StandardInput.Sink sink, Runnable close, Runnable abort) {
    THREADS.execute(
        () -> {
          try {
            input.writeTo(sink);
          } catch (BrokenPipe _) {
            // A job is free to leave its input unread.
          } catch (IOException | RuntimeException | Error e) {
            failure = e instanceof IOException io ? io : new IOException(e);
            abort.run();
          } finally {
            close.run();
            done.countDown();
          }
        });
  }

  /** Waits until the input is written or the job is killed, and throws what went wrong. */
  public void await(BooleanSupplier isKilled) throws IOException {
    try {
      while (!done.await(POLL_MILLIS, TimeUnit.MILLISECONDS) && !isKilled.getAsBoolean()) {
        // After a kill, only a process that is out of reach can still hold the pipe.
      }
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
    }
    IOException failed = failure;
    if (failed != null) {
      throw failed;
    }
  }
}
