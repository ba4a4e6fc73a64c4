package dev.inturn.engine.pull;

import dev.inturn.Outcome;
import dev.inturn.engine.base.Checks;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.queue.Entry;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a {@code Results} value describes: inputs of type T, to be delivered as values of type V.
 */
public final class Pipeline<T extends @Nullable Object, V extends @Nullable Object> {
  /** A job that is told its index. Its input is a T, or a list of them. */
  public interface Body {
    @Nullable Object call(long index, @Nullable Object input) throws Exception;
  }

  /** What the body takes and returns. */
  public enum Form {
    /** A T, and a V. */
    PLAIN,
    /** A T, and a {@code CompletionStage} of a V. */
    ASYNC,
    /** A T, and a stream of V. */
    FLAT,
    /** A list of T, and a list of as many V. */
    BATCH
  }

  private final Settings settings;
  private final Source.Factory<T> source;
  private final Body body;
  private final Form form;

  // Written only in a fresh copy, before it is published through a final field.
  private boolean outcomes;
  private @Nullable Function<? super T, ?> key;
  private @Nullable Consumer<V> cleanup;
  private @Nullable ToLongFunction<? super V> weigher;
  private long weightBudget;

  private int batchSize;
  private long maxWaitNanos;

  public Pipeline(Settings settings, Source.Factory<T> source, Body body, Form form) {
    this.settings = settings;
    this.source = source;
    this.body = body;
    this.form = form;
    if (readsOnCallerThread() && source.isPublished()) {
      throw new IllegalStateException(
          "readOnCallerThread cannot apply to a Flow.Publisher, which chooses its own thread");
    }
  }

  private <U extends @Nullable Object> Pipeline<T, U> copy(
      @Nullable Consumer<U> newCleanup, @Nullable ToLongFunction<? super U> newWeigher) {
    Pipeline<T, U> copy = new Pipeline<>(settings, source, body, form);
    copy.outcomes = outcomes;
    copy.batchSize = batchSize;
    copy.maxWaitNanos = maxWaitNanos;
    copy.key = key;
    copy.cleanup = newCleanup;
    copy.weigher = newWeigher;
    copy.weightBudget = weightBudget;
    return copy;
  }

  public Pipeline<T, V> withBatches(int size, Duration maxWait) {
    Checks.atLeast(1, "size", size);
    Pipeline<T, V> copy = copy(cleanup, weigher);
    copy.batchSize = size;
    copy.maxWaitNanos = Clock.nanos(Checks.positive("maxWait", maxWait));
    return copy;
  }

  public Pipeline<T, V> withKey(Function<? super T, ?> newKey) {
    settings.refuseHedgeWith("serialBy", "a copy would run beside a job with its key");
    refuseSecond("serialBy", key != null);
    Pipeline<T, V> copy = copy(cleanup, weigher);
    copy.key = newKey;
    return copy;
  }

  public Pipeline<T, V> withCleanup(Consumer<? super V> added) {
    refuseSecond("onDiscard", cleanup != null);
    return this.<V>copy(added::accept, weigher);
  }

  public Pipeline<T, V> withWeight(long budget, ToLongFunction<? super V> newWeigher) {
    refuseSecond("weightBudget", weigher != null);
    Pipeline<T, V> copy = copy(cleanup, newWeigher);
    copy.weightBudget = budget;
    return copy;
  }

  public Pipeline<T, Outcome<T, V>> withOutcomes() {
    refuseSecond("outcomes", outcomes);
    Consumer<V> ofValue = cleanup;
    ToLongFunction<? super V> weightOfValue = weigher;
    Consumer<Outcome<T, V>> ofOutcome =
        ofValue == null
            ? null
            : outcome -> {
              if (outcome instanceof Outcome.Success<T, V> success) {
                ofValue.accept(success.value());
              }
            };
    ToLongFunction<Outcome<T, V>> weightOfOutcome =
        weightOfValue == null
            ? null
            : outcome ->
                outcome instanceof Outcome.Success<T, V> success
                    ? weightOfValue.applyAsLong(success.value())
                    : 0;
    Pipeline<T, Outcome<T, V>> copy = copy(ofOutcome, weightOfOutcome);
    copy.outcomes = true;
    return copy;
  }

  private static void refuseSecond(String setting, boolean alreadySet) {
    if (alreadySet) {
      throw new IllegalStateException(setting + " was already applied to these results");
    }
  }

  /** Returns what the consumer gets for a result, where there are no outcomes. */
  @SuppressWarnings({"unchecked", "NullAway"}) // V is the body's result, or the Outcome of that.
  V valueOf(@Nullable Object result) {
    return (V) result;
  }

  /** Returns what the consumer gets for an input of a finished job. */
  V valueOf(long position, @Nullable Object input, @Nullable Object result, Entry<?> job) {
    return outcomes && job.failure() instanceof Exception failure
        ? valueOf(
            new Outcome.Failure<@Nullable Object, @Nullable Object>(
                position, input, failure, job.attempts, Duration.ofNanos(job.runningNanos)))
        : valueOf(position, input, result, job.attempts, job.runningNanos);
  }

  V valueOf(
      long position, @Nullable Object input, @Nullable Object result, int attempts, long nanos) {
    return valueOf(
        outcomes
            ? new Outcome.Success<@Nullable Object, @Nullable Object>(
                position, input, result, attempts, Duration.ofNanos(nanos))
            : result);
  }

  Settings settings() {
    return settings;
  }

  Source.Factory<T> source() {
    return source;
  }

  Body body() {
    return body;
  }

  Form form() {
    return form;
  }

  int batchSize() {
    return batchSize;
  }

  long maxWaitNanos() {
    return maxWaitNanos;
  }

  boolean readsOnCallerThread() {
    return settings.readsOnCallerThread() || source.needsCallerThread();
  }

  boolean outcomes() {
    return outcomes;
  }

  @Nullable Function<? super T, ?> key() {
    return key;
  }

  @Nullable Consumer<V> cleanup() {
    return cleanup;
  }

  @Nullable ToLongFunction<? super V> weigher() {
    return weigher;
  }

  long weightBudget() {
    return weightBudget;
  }
}
