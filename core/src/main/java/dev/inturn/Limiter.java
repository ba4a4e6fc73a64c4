package dev.inturn;

import dev.inturn.engine.base.Checks;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.SystemClock;
import dev.inturn.engine.limit.Permits;
import dev.inturn.engine.limit.RatePermits;
import java.time.Duration;

/**
 * One limit shared by any number of runs: on the jobs that run at once, or on the jobs that start
 * per period. Thread-safe, and holds no thread. See {@link Jobs#limiter}.
 *
 * <p>It is fair. The jobs of one run get their permits in input order, and runs that wait take
 * turns, however many jobs each has queued. An attempt takes its permit when it is about to run and
 * gives it back when it ends, not when its result is delivered. A job under several limiters takes
 * a permit of all at once, and keeps none from other runs while it waits.
 *
 * <p>A job lends its permit to the limiter while it waits on a nested run: in a terminal call of
 * {@link Results}, a {@code join}, a {@link Sequencer#barrier}, or for room to add work. It gets
 * the permit back, ahead of jobs that have not started, before that call returns. So nested runs
 * finish even on a limiter of 1. A job that is interrupted meanwhile goes on without waiting, and
 * may exceed the limit until it ends.
 */
public final class Limiter {
  final Permits permits;

  Limiter(int size, long periodNanos, Clock clock) {
    this.permits = periodNanos > 0 ? new RatePermits(size, periodNanos, clock) : new Permits(size);
  }

  /**
   * Returns a limiter that lets this many jobs run at once.
   *
   * @throws IllegalArgumentException if {@code permits} is less than 1
   */
  public static Limiter of(int permits) {
    Checks.atLeast(1, "permits", permits);
    return new Limiter(permits, 0, SystemClock.INSTANCE);
  }

  /**
   * Returns a limiter that lets at most {@code starts} attempts start within any {@code period}.
   * That many may start together; for even spacing, use 1 and a shorter period.
   *
   * @throws IllegalArgumentException if {@code starts} is less than 1 or the period is not positive
   */
  public static Limiter rate(int starts, Duration period) {
    Checks.atLeast(1, "starts", starts);
    return new Limiter(
        starts, Clock.nanos(Checks.positive("period", period)), SystemClock.INSTANCE);
  }

  /**
   * Changes the limit while it is in use. Waiting jobs start at once if it grows. If it shrinks,
   * running jobs go on, and no job starts until they are within it.
   *
   * @throws IllegalArgumentException if {@code permits} is less than 1
   */
  public void resize(int permits) {
    Checks.atLeast(1, "permits", permits);
    this.permits.resize(permits);
  }

  /** Returns the limit: jobs at once, or starts per period. */
  public int permits() {
    return permits.size();
  }

  /** Returns how many jobs could start at this moment. For monitoring. */
  public int availablePermits() {
    return permits.available();
  }
}
