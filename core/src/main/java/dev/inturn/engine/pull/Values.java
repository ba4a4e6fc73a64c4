package dev.inturn.engine.pull;

import dev.inturn.Outcome;
import dev.inturn.engine.base.Checks;
import dev.inturn.engine.queue.Entry;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * What the consumer gets for a result, and the hooks that take such values. The weight budget is 0
 * if there is no weigher.
 */
public record Values<V extends @Nullable Object>(
    boolean outcomes,
    @Nullable Consumer<? super V> cleanup,
    @Nullable ToLongFunction<? super V> weigher,
    long weightBudget) {
  public Values<V> withCleanup(Consumer<? super V> added) {
    refuseSecond("onDiscard", cleanup != null);
    return new Values<>(outcomes, added, weigher, weightBudget);
  }

  public Values<V> withWeight(long budget, ToLongFunction<? super V> added) {
    refuseSecond("weightBudget", weigher != null);
    return new Values<>(outcomes, cleanup, added, budget);
  }

  /** The hooks so far then get the values of the successes. */
  public <T extends @Nullable Object> Values<Outcome<T, V>> asOutcomes() {
    refuseSecond("outcomes", outcomes);
    Consumer<Outcome<T, V>> discard =
        outcome -> {
          if (cleanup != null && outcome instanceof Outcome.Success<T, V> success) {
            cleanup.accept(success.value());
          }
        };
    ToLongFunction<Outcome<T, V>> weigh =
        outcome -> outcome instanceof Outcome.Success<T, V> success ? weightOf(success.value()) : 0;
    return new Values<>(
        true, cleanup == null ? null : discard, weigher == null ? null : weigh, weightBudget);
  }

  static void refuseSecond(String setting, boolean alreadySet) {
    if (alreadySet) {
      throw new IllegalStateException(setting + " was already applied to these results");
    }
  }

  long weightOf(V value) {
    long measured = weigher == null ? 0 : weigher.applyAsLong(value);
    Checks.atLeast(0, "the weight of a result", measured);
    return measured;
  }

  /** Returns what the consumer gets for a result, where there are no outcomes. */
  @SuppressWarnings({"unchecked", "NullAway"}) // V is the body's result, or the Outcome of that.
  V of(@Nullable Object result) {
    return (V) result;
  }

  /** Returns what the consumer gets for an input of a finished job. */
  V of(long position, @Nullable Object input, @Nullable Object result, Entry<?> job) {
    return outcomes && job.failure() instanceof Exception failure
        ? of(
            new Outcome.Failure<@Nullable Object, @Nullable Object>(
                position, input, failure, job.attempts, Duration.ofNanos(job.runningNanos)))
        : of(position, input, result, job.attempts, job.runningNanos);
  }

  V of(long position, @Nullable Object input, @Nullable Object result, int attempts, long nanos) {
    return of(
        outcomes
            ? new Outcome.Success<@Nullable Object, @Nullable Object>(
                position, input, result, attempts, Duration.ofNanos(nanos))
            : result);
  }
}
