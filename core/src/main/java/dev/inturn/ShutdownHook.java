package dev.inturn;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.inturn.engine.base.Threads;
import dev.inturn.engine.config.Signal;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/** Raises a signal when the JVM shuts down, and holds the shutdown until it is released. */
final class ShutdownHook {
  /** For the cancelled jobs to end, and for the caller to close its files. */
  private static final long AFTER_GRACE_NANOS = SECONDS.toNanos(2);

  /** A {@code catch} of the same {@code try} runs only after the release. This is its time. */
  private static final long AFTER_RELEASE_NANOS = MILLISECONDS.toNanos(500);

  private final Signal signal;
  private final Thread thread = Threads.shared("inturn-shutdown", this::stopAndWait);
  private final CountDownLatch released = new CountDownLatch(1);
  private volatile @Nullable Thread releaser;

  private ShutdownHook(Signal signal) {
    this.signal = signal;
  }

  static ShutdownHook install(Signal signal) {
    ShutdownHook hook = new ShutdownHook(signal);
    try {
      Runtime.getRuntime().addShutdownHook(hook.thread);
    } catch (IllegalStateException shuttingDown) {
      signal.raise();
    }
    return hook;
  }

  private void stopAndWait() {
    signal.raise();
    try {
      if (released.await(signal.graceNanos + AFTER_GRACE_NANOS, NANOSECONDS)) {
        NANOSECONDS.timedJoin(requireNonNull(releaser), AFTER_RELEASE_NANOS);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  void release() {
    releaser = Thread.currentThread();
    try {
      Runtime.getRuntime().removeShutdownHook(thread);
    } catch (IllegalStateException shuttingDown) {
      released.countDown();
    }
  }
}
