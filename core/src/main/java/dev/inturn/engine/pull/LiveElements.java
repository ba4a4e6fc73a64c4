package dev.inturn.engine.pull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import org.jspecify.annotations.Nullable;

/** The elements that running jobs have given out. The consumer takes all that are there at once. */
class LiveElements<V extends @Nullable Object> {
  @GuardedBy("this")
  private @Nullable Elements<V> waiting;

  /** Those that the consumer has taken count until it has handled them all. */
  @GuardedBy("this")
  private long undelivered;

  @GuardedBy("this")
  private boolean consumerWaits;

  /** Returns whether the consumer must be woken. */
  final synchronized boolean add(V value, long weight) {
    waiting = waiting == null ? new Elements<>() : waiting;
    waiting.add(value, weight);
    undelivered++;
    boolean wakes = consumerWaits;
    consumerWaits = false;
    return wakes;
  }

  final synchronized @Nullable Elements<V> take() {
    Elements<V> taken = waiting;
    waiting = null;
    return taken;
  }

  final synchronized boolean isEmpty(boolean wakeMe) {
    consumerWaits = wakeMe && waiting == null;
    return waiting == null;
  }

  final synchronized void delivered(int count) {
    undelivered -= count;
  }

  final synchronized long undelivered() {
    return undelivered;
  }
}
