package dev.inturn.engine.base;

import java.time.Duration;

/** The engine's source of time, which tests replace. */
public interface Clock {
  /** A scheduled action. */
  interface Alarm {
    /** Forgets the action. One that has fallen due may still run. */
    void cancel();
  }

  long nanoTime();

  /** Runs the action on one of the {@link SharedThreads} when the delay has passed. */
  Alarm schedule(long delayNanos, Runnable action);

  /** Converts without overflow: anything above some 70 years counts as that. */
  static long nanos(Duration duration) {
    return duration.compareTo(Duration.ofNanos(Limits.UNBOUNDED)) > 0
        ? Limits.UNBOUNDED
        : duration.toNanos();
  }
}
