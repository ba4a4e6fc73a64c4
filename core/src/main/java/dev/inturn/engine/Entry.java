package dev.inturn.engine;

import org.jspecify.annotations.Nullable;

/**
 * One input on its way through a run, and the only allocation of a plain job. Its plain fields
 * belong to whoever has it: the producer, then the worker that claimed it, then the consumer.
 */
final class Entry<T extends @Nullable Object> {
  final long index;
  private @Nullable T input;
  @Nullable Detail detail;

  /** The job's result, or its exception if it {@link #failed}. */
  @Nullable Object value;

  boolean failed;

  // The window's own fields.
  volatile boolean finished;
  volatile @Nullable Entry<T> nextReady;
  volatile @Nullable Entry<T> nextInTurn;

  Entry(long index, @Nullable T input, @Nullable Detail detail) {
    this.index = index;
    this.input = input;
    this.detail = detail;
  }

  @SuppressWarnings("NullAway") // Null only where T allows it, until clear().
  T input() {
    return input;
  }

  void set(@Nullable Object result, @Nullable Throwable failure) {
    failed = failure != null;
    value = failed ? failure : result;
  }

  @Nullable Throwable failure() {
    return failed ? (Throwable) value : null;
  }

  /** Lets go of the user's objects: the window keeps its newest entries as anchors. */
  void clear() {
    input = null;
    value = null;
    detail = null;
  }
}
