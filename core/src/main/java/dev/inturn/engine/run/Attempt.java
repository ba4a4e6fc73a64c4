package dev.inturn.engine.run;

import static java.util.Objects.requireNonNull;

import dev.inturn.JobTimeoutException;
import dev.inturn.engine.limit.AdaptivePermits;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.scope.AttemptScope;
import dev.inturn.engine.scope.Scope;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * One try at a job, and how it has ended. It can have both a value and a failure: if it has timed
 * out, say. One thread at a time has it.
 */
final class Attempt<T extends @Nullable Object> {
  final Scope scope;

  /** The job's entry, or a copy of it where another attempt stands for the job. */
  Entry<T> entry;

  boolean hasValue;
  @Nullable Object value;
  @Nullable Throwable failure;

  /** Whether this attempt does not stand for the job, because its rival does or yet may. */
  boolean lost;

  /** Whether it was told to stop, so that its value may be that of half the work. */
  volatile boolean disturbed;

  // What the finisher has decided.
  long retryDelay = -1;
  boolean wanted;

  /** Whether the listeners have heard it start. */
  boolean announced;

  /** The failures in a row of its slot. */
  Streaks.Streak streak = Streaks.Streak.NONE;

  AdaptivePermits.@Nullable Call adaptiveCall;
  @Nullable Race<T> race;

  Attempt(Entry<T> entry, Scope scope) {
    this.entry = entry;
    this.scope = scope;
  }

  /** Stops the time. An attempt that has timed out has failed, whatever it did then. */
  void stop(AttemptScope own, boolean wanted, @Nullable Duration timeout) {
    long nanos = own.stop();
    if (own.timer.hasStruck()) {
      disturbed = true;
    }
    if (own.timer.hasTimedOut() && (wanted || failure != null) && !(failure instanceof Error)) {
      failure = new JobTimeoutException(requireNonNull(timeout), failure);
    }
    if (race != null) {
      boolean isCopy = entry == race.spare;
      adaptiveCall = own.timer.hasStruck() && !own.timer.hasTimedOut() ? null : adaptiveCall;
      lost = !race.isDecidedBy(own.timer, failure);
      entry = lost ? race.spare : race.original;
      failure = lost || failure == null ? failure : race.failureOfJob(own.timer, failure);
      nanos = isCopy ? Math.max(nanos, race.ofOriginal.runningNanos()) : nanos;
    }
    if (!lost) {
      entry.runningNanos += nanos;
    }
  }
}
