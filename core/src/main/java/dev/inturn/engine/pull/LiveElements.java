package dev.inturn.engine.pull;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The elements that running jobs have given out. One thread at a time adds, without a fence, and
 * the consumer takes all that are there at once. They sit in arrays, whose last cell links to the
 * next.
 */
class LiveElements<V extends @Nullable Object> {
  private record Weighed(@Nullable Object value, long weight) {}

  @SuppressWarnings("unchecked") // A class literal has no type argument.
  private static final AtomicLongFieldUpdater<LiveElements<?>> ADDED =
      AtomicLongFieldUpdater.newUpdater(
          (Class<LiveElements<?>>) (Class<?>) LiveElements.class, "added");

  private static final int FIRST_ARRAY = 16;
  private static final int LARGEST_ARRAY = 256;

  private volatile long added;

  /** Those that the consumer has taken count until it has handled them all. */
  private volatile long delivered;

  private volatile boolean consumerWaits;

  // The producer's.
  private @Nullable Object @Nullable [] last;
  private int usedOfLast;

  // The consumer's, once the first element is there.
  private @Nullable Object @Nullable [] first;
  private int usedOfFirst;
  private long taken;

  /** The caller then makes a fence, and asks {@link #mustWakeConsumer}. */
  final void add(V value, long weight) {
    @Nullable Object cell = weight > 0 ? new Weighed(value, weight) : value;
    @Nullable Object[] cells = last;
    if (cells == null) {
      cells = new Object[FIRST_ARRAY];
      first = cells;
      last = cells;
    } else if (usedOfLast == cells.length - 1) {
      @Nullable Object[] next = new Object[Math.min(2 * cells.length, LARGEST_ARRAY)];
      cells[usedOfLast] = next;
      cells = next;
      last = next;
      usedOfLast = 0;
    }
    cells[usedOfLast++] = cell;
    ADDED.lazySet(this, added + 1);
  }

  final boolean mustWakeConsumer() {
    boolean waits = consumerWaits;
    if (waits) {
      consumerWaits = false;
    }
    return waits;
  }

  /** Takes all that are there. The turn of a finished job relies on that. */
  @SuppressWarnings({"unchecked", "NullAway"}) // A cell holds a V, or one with its weight.
  final @Nullable Elements<V> take() {
    int count = Math.toIntExact(added - taken);
    if (count == 0) {
      return null;
    }
    Elements<V> elements = new Elements<>(count);
    for (int i = 0; i < count; i++) {
      Object cell = takeCell();
      if (cell instanceof Weighed weighed) {
        elements.add((V) weighed.value, weighed.weight);
      } else {
        elements.add((V) cell, 0);
      }
    }
    return elements;
  }

  /** Empties the queue without making a list, once no job is left. */
  @SuppressWarnings({"unchecked", "NullAway"}) // As above.
  final void discardAll(Consumer<V> discard) {
    while (taken < added) {
      Object cell = takeCell();
      discard.accept((V) (cell instanceof Weighed weighed ? weighed.value : cell));
    }
  }

  private @Nullable Object takeCell() {
    @Nullable Object[] cells = requireNonNull(first);
    if (usedOfFirst == cells.length - 1) {
      @Nullable Object[] next = (@Nullable Object[]) requireNonNull(cells[usedOfFirst]);
      cells[usedOfFirst] = null;
      cells = next;
      first = next;
      usedOfFirst = 0;
    }
    Object cell = cells[usedOfFirst];
    cells[usedOfFirst++] = null;
    taken++;
    return cell;
  }

  final boolean isEmpty(boolean wakeMe) {
    consumerWaits = wakeMe;
    return added == taken;
  }

  /** Says that all that were taken are handled. */
  final void delivered() {
    delivered = taken;
  }

  final long undelivered() {
    return added - delivered;
  }
}
