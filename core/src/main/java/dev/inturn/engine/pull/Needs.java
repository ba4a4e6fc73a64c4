package dev.inturn.engine.pull;

import dev.inturn.engine.base.Checks;
import dev.inturn.engine.base.Lists;
import dev.inturn.engine.journal.TypedJournal;
import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.Permits;
import dev.inturn.engine.queue.Entry;
import java.util.List;
import java.util.function.Function;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/**
 * The functions that say what an input needs before its job can start: a key, permits, and that no
 * journal has its result. The producer calls them as it reads the input.
 */
public record Needs<T extends @Nullable Object>(
    @Nullable Function<? super T, ?> key,
    List<Cost<T>> costs,
    List<Function<T, @Nullable Permits>> choices,
    @Nullable Journaled<T> journaled) {
  /** How many permits of a limiter an input takes. */
  public record Cost<T extends @Nullable Object>(
      Permits limiter, ToIntFunction<? super T> amount) {}

  /** A journal, and the id that an input has in it. */
  public record Journaled<T extends @Nullable Object>(
      TypedJournal<?> journal, Function<? super T, String> id) {}

  Needs() {
    this(null, List.of(), List.of(), null);
  }

  public Needs<T> withKey(Function<? super T, ?> added) {
    Values.refuseSecond("serialBy", key != null);
    return new Needs<>(added, costs, choices, journaled);
  }

  public Needs<T> withCost(Permits limiter, ToIntFunction<? super T> amount) {
    Values.refuseSecond(
        "a cost for this limiter", costs.stream().anyMatch(cost -> cost.limiter == limiter));
    return new Needs<>(key, Lists.plus(costs, new Cost<>(limiter, amount)), choices, journaled);
  }

  public Needs<T> withChoice(Function<T, @Nullable Permits> choice) {
    return new Needs<>(key, costs, Lists.plus(choices, choice), journaled);
  }

  public Needs<T> withJournal(TypedJournal<?> journal, Function<? super T, String> id) {
    Values.refuseSecond("journal", journaled != null);
    return new Needs<>(key, costs, choices, new Journaled<>(journal, id));
  }

  /** Whether the producer calls none of the user's functions. */
  boolean isEmpty() {
    return key == null && !jobsDiffer();
  }

  boolean jobsDiffer() {
    return hasPermits() || journaled != null;
  }

  private boolean hasPermits() {
    return !costs.isEmpty() || !choices.isEmpty();
  }

  List<Object> keysOf(T input) {
    return Entry.keysOf(key == null ? null : key.apply(input));
  }

  /** Returns the permits of a job with this input, or null if they are always those of the run. */
  @Nullable PermitSet permitsOf(T input, PermitSet ofRun) {
    PermitSet all = ofRun;
    for (Cost<T> cost : costs) {
      int amount = cost.amount.applyAsInt(input);
      Checks.atLeast(0, "the cost of an input", amount);
      all = all.with(cost.limiter, amount);
    }
    for (Function<T, @Nullable Permits> choice : choices) {
      Permits chosen = choice.apply(input);
      all = chosen == null ? all : all.with(chosen);
    }
    return hasPermits() ? all : null;
  }

  boolean exceedsLimit(PermitSet permits) {
    return costs.stream().anyMatch(cost -> permits.amountOf(cost.limiter) > cost.limiter.size());
  }

  /**
   * Returns the permits of one call for both: the costs add up, and each other limiter counts once.
   */
  PermitSet sum(PermitSet one, PermitSet other) {
    PermitSet all = one.with(other);
    for (Cost<T> cost : costs) {
      all = all.with(cost.limiter, one.amountOf(cost.limiter) + other.amountOf(cost.limiter));
    }
    return all;
  }
}
