package dev.inturn;

import dev.inturn.engine.base.Checks;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.config.Settings;
import java.time.Duration;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * When a failed job is tried again. Immutable and thread-safe. See {@link Jobs#retry}.
 *
 * <pre>{@code
 * Retry.attempts(4).backoff(ofMillis(100), ofSeconds(5)).when(e -> e instanceof IOException)
 * }</pre>
 *
 * <h2>What is retried</h2>
 *
 * <p>An {@code Error}, an {@code InterruptedException} and a job that has been cancelled are never
 * retried. When the attempts are used up, the last one's exception is the job's failure.
 */
public final class Retry {
  private static final double DEFAULT_JITTER = 0.5;

  private final int attempts;
  private final long firstNanos;
  private final long longestNanos;
  private final double jitter;
  private final Predicate<? super Exception> condition;
  private final Function<? super Exception, @Nullable Duration> askedDelay;

  private Retry(
      int attempts,
      long firstNanos,
      long longestNanos,
      double jitter,
      Predicate<? super Exception> condition,
      Function<? super Exception, @Nullable Duration> askedDelay) {
    this.askedDelay = askedDelay;
    this.attempts = attempts;
    this.firstNanos = firstNanos;
    this.longestNanos = longestNanos;
    this.jitter = jitter;
    this.condition = condition;
  }

  /**
   * Tries a job up to this often, the first time included, after any exception and without a wait.
   *
   * @throws IllegalArgumentException if {@code attempts} is less than 1
   */
  public static Retry attempts(int attempts) {
    Checks.atLeast(1, "attempts", attempts);
    return new Retry(attempts, 0, 0, DEFAULT_JITTER, failure -> true, failure -> null);
  }

  /**
   * Waits {@code first} before the second attempt, and twice as long before each further one, up to
   * {@code longest}. Each wait is then shortened by the {@link #jitter}.
   *
   * @throws IllegalArgumentException unless {@code 0 < first <= longest}
   */
  public Retry backoff(Duration first, Duration longest) {
    Checks.positive("the first backoff", first);
    if (Checks.given("the longest backoff", longest).compareTo(first) < 0) {
      throw new IllegalArgumentException(
          "the longest backoff must be at least the first, " + first + ", but is " + longest);
    }
    return new Retry(
        attempts, Clock.nanos(first), Clock.nanos(longest), jitter, condition, askedDelay);
  }

  /**
   * Shortens each wait by a random part of it, up to this fraction, so that jobs that failed
   * together do not come back together. The default is 0.5; 0 makes the waits exact.
   *
   * @throws IllegalArgumentException unless {@code 0 <= fraction <= 1}
   */
  public Retry jitter(double fraction) {
    if (!(fraction >= 0 && fraction <= 1)) {
      throw new IllegalArgumentException("jitter must be from 0 to 1, but is " + fraction);
    }
    return new Retry(attempts, firstNanos, longestNanos, fraction, condition, askedDelay);
  }

  /**
   * Retries only the exceptions that match, in place of any earlier condition. A time-out is a
   * {@link JobTimeoutException}. If the predicate throws, the job is not retried, and that
   * exception is attached to the job's. An {@code Error} from it ends the run.
   */
  public Retry when(Predicate<? super Exception> condition) {
    return new Retry(
        attempts, firstNanos, longestNanos, jitter, Checks.given("when", condition), askedDelay);
  }

  /**
   * Takes the wait from the exception, as for an HTTP {@code Retry-After}. Neither the jitter nor
   * the longest back-off shortens such a wait. Where the function returns null, or a time that is
   * not positive, the back-off applies. If the function throws, that counts as for {@link #when}.
   *
   * @since 1.1
   */
  public Retry delayFrom(Function<? super Exception, @Nullable Duration> delay) {
    return new Retry(
        attempts, firstNanos, longestNanos, jitter, condition, Checks.given("delayFrom", delay));
  }

  Settings.RetryRule rule() {
    return new Rule();
  }

  private final class Rule implements Settings.RetryRule {
    @Override
    public long delayAfter(int attemptsMade, Exception failure) {
      if (attemptsMade >= attempts
          || failure instanceof InterruptedException
          || !condition.test(failure)) {
        return -1;
      }
      Duration asked = askedDelay.apply(failure);
      if (asked != null && !asked.isNegative() && !asked.isZero()) {
        return Clock.nanos(asked);
      }
      double part = 1 - jitter * ThreadLocalRandom.current().nextDouble();
      return (long) ((double) longestBackOff(attemptsMade) * part);
    }

    @Override
    public long longestBackOff(int attemptsMade) {
      int doublings = Math.min(attemptsMade, attempts - 1) - 1;
      return Math.min((long) Math.scalb((double) firstNanos, doublings), longestNanos);
    }
  }
}
