package dev.inturn.engine.pull;

import static java.util.Objects.requireNonNull;

import dev.inturn.Outcome;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.queue.Entry;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * What a {@code Results} value describes: inputs of type T, to be delivered as values of type V.
 */
public final class Pipeline<T extends @Nullable Object, V extends @Nullable Object> {
  /** A job that is told its index. */
  public interface Body<T extends @Nullable Object> {
    @Nullable Object call(long index, T input) throws Exception;
  }

  private final Settings settings;
  private final Supplier<Source<T>> source;
  private final Body<T> body;
  private final boolean async;

  // Written only in a fresh copy, before it is published through a final field.
  private boolean outcomes;
  private @Nullable Function<? super T, ?> key;
  private @Nullable Consumer<V> cleanup;
  private @Nullable ToLongFunction<? super V> weigher;
  private long weightBudget;

  /** The body returns a V, or a {@code CompletionStage} of one if it is {@code async}. */
  public Pipeline(Settings settings, Supplier<Source<T>> source, Body<T> body, boolean async) {
    this.settings = settings;
    this.source = source;
    this.body = body;
    this.async = async;
  }

  private <U extends @Nullable Object> Pipeline<T, U> copy(
      @Nullable Consumer<U> newCleanup, @Nullable ToLongFunction<? super U> newWeigher) {
    Pipeline<T, U> copy = new Pipeline<>(settings, source, body, async);
    copy.outcomes = outcomes;
    copy.key = key;
    copy.cleanup = newCleanup;
    copy.weigher = newWeigher;
    copy.weightBudget = weightBudget;
    return copy;
  }

  public Pipeline<T, V> withKey(Function<? super T, ?> newKey) {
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

  /** Returns what the consumer gets for a finished job. Only a plain success has no entry. */
  @SuppressWarnings({"unchecked", "NullAway"}) // V is the body's result, or the Outcome of that.
  V valueOf(@Nullable Entry<T> entry, @Nullable Object result) {
    return (V) (outcomes ? outcomeOf(requireNonNull(entry)) : result);
  }

  private Outcome<T, @Nullable Object> outcomeOf(Entry<T> entry) {
    Duration duration = Duration.ofNanos(entry.runningNanos);
    return entry.failure() instanceof Exception failure
        ? new Outcome.Failure<T, @Nullable Object>(
            entry.index(), entry.input(), failure, entry.attempts, duration)
        : new Outcome.Success<T, @Nullable Object>(
            entry.index(), entry.input(), entry.value(), entry.attempts, duration);
  }

  Settings settings() {
    return settings;
  }

  Supplier<Source<T>> source() {
    return source;
  }

  Body<T> body() {
    return body;
  }

  boolean async() {
    return async;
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
