package dev.inturn.engine.queue;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.config.Context;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * The jobs that wait for their turn, in completion order. Any thread adds, and the consumer
 * removes.
 */
final class FinishedJobs<T extends @Nullable Object> {
  private final AtomicReference<Entry<T>> last;

  /** The entry that was removed last, which links to the first. */
  private final AtomicReference<Entry<T>> anchor;

  @SuppressWarnings("NullAway") // The anchor has no input.
  FinishedJobs() {
    Entry<T> none = new Entry<>(null, false, List.of(), Context.EMPTY);
    last = new AtomicReference<>(none);
    anchor = new AtomicReference<>(none);
  }

  void add(Entry<T> job) {
    last.getAndSet(job).nextInTurn = job;
  }

  @Nullable Entry<T> first() {
    return anchor.get().nextInTurn;
  }

  void removeFirst() {
    Entry<T> before = anchor.get();
    Entry<T> first = requireNonNull(before.nextInTurn);
    first.clear();
    anchor.lazySet(first);
    before.nextInTurn = null;
  }
}
