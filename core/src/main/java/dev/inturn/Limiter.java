package dev.inturn;

import dev.inturn.engine.base.Checks;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.SystemClock;
import dev.inturn.engine.limit.AdaptivePermits;
import dev.inturn.engine.limit.Permits;
import dev.inturn.engine.limit.RatePermits;
import java.time.Duration;
import java.util.function.Predicate;

/**
 * One limit shared by any number of runs: on the jobs that run at once, or on the jobs that start
 * per period. Thread-safe, and holds no thread. See {@link Jobs#limiter}. A job takes one permit,
 * unless it has a {@linkplain Results#cost cost}. Where it has, the numbers here count permits
 * rather than jobs.
 *
 * <pre>{@code
 * Limiter database = Limiter.of(10);
 * // However many threads run this, at most ten queries run at once:
 * Jobs.atMost(10).limiter(database).map(ids, id -> query(id)).toList();
 * }</pre>
 *
 * <h2>Fairness</h2>
 *
 * <p>A limiter is fair. The jobs of one run get their permits in input order, unless an earlier one
 * waits for a limiter {@linkplain Results#limiterBy of its own}. Runs that wait take turns, however
 * many jobs each has queued. An attempt takes its permit when it is about to run and gives it back
 * when it ends, not when its result is delivered. A job under several limiters takes a permit of
 * all at once, and holds none while it waits. Only if it is passed over repeatedly does it keep
 * some for a while, so that it cannot starve. A job that waits for a permit holds no slot and no
 * thread.
 *
 * <h2>Nested runs</h2>
 *
 * <p>A job lends its permit to the limiter while it waits on a nested run: in a terminal call of
 * {@link Results}, a {@code join}, a {@link Sequencer#barrier}, or for room to add work. It gets
 * the permit back, ahead of jobs that have not started, before that call returns. So nested runs
 * finish even on a limiter of 1. A job that is interrupted meanwhile goes on without waiting, and
 * may exceed the limit until it ends.
 */
public final class Limiter {
  final Permits permits;

  Limiter(Permits permits) {
    this.permits = permits;
  }

  /**
   * Returns a limiter that lets this many jobs run at once.
   *
   * @throws IllegalArgumentException if {@code permits} is less than 1
   */
  public static Limiter of(int permits) {
    Checks.atLeast(1, "permits", permits);
    return new Limiter(new Permits(permits, SystemClock.INSTANCE));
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
        new RatePermits(
            starts, Clock.nanos(Checks.positive("period", period)), SystemClock.INSTANCE));
  }

  /**
   * Returns a limiter that finds out how many calls at once a service can take, and follows that
   * number as it changes. It starts at {@code min}, rises while attempts succeed, and falls when
   * they time out or fail with an exception that {@code overloaded} matches. Other failures leave
   * it as it is. It goes below a limit that has worked only when more than about a tenth of the
   * attempts fail so.
   *
   * <p>Now and then it tries a higher limit, which the service may refuse. So use it with {@link
   * Jobs#retry}, and in runs that allow {@code max} jobs at once. If the predicate throws, that
   * ends the job's run.
   *
   * @throws IllegalArgumentException unless {@code 1 <= min <= max}
   * @since 1.1
   */
  public static Limiter adaptive(int min, int max, Predicate<? super Exception> overloaded) {
    Checks.atLeast(1, "min", min);
    Checks.atLeast(min, "max", max);
    Checks.given("overloaded", overloaded);
    return new Limiter(new AdaptivePermits(min, max, overloaded, SystemClock.INSTANCE));
  }

  /**
   * Lets no attempt of any run start under this limiter for this long, as after an HTTP {@code
   * Retry-After}. It returns at once, and running jobs go on. It never shortens a pause that is
   * under way, and a time that is not positive does nothing.
   *
   * @since 1.1
   */
  public void pause(Duration time) {
    if (!Checks.given("pause", time).isNegative()) {
      permits.pause(Clock.nanos(time));
    }
  }

  /**
   * Changes the limit while it is in use. Waiting jobs start at once if it grows. If it shrinks,
   * running jobs go on, and no job starts until they are within it. An {@link #adaptive} limiter
   * goes on adapting from there.
   *
   * @throws IllegalArgumentException if {@code permits} is less than 1, or outside the bounds of an
   *     adaptive limiter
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
