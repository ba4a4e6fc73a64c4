package dev.inturn;

import org.jspecify.annotations.Nullable;

/**
 * A task forked into a {@link TaskGroup}. None of its methods waits: read it after {@link
 * TaskGroup#join}, when its state is final.
 *
 * @param <R> the result
 */
public sealed interface Subtask<R extends @Nullable Object> permits ForkedTask {
  /** Where a subtask stands. */
  enum State {
    /** It waits to start, runs, or has been told to stop. */
    UNFINISHED,
    /** It returned; see {@link Subtask#get}. */
    SUCCEEDED,
    /** It threw or timed out; see {@link Subtask#exception}. */
    FAILED,
    /** The group ended first. */
    CANCELLED
  }

  /** Returns the state now. */
  State state();

  /**
   * Returns what the task returned.
   *
   * @throws IllegalStateException unless it has succeeded
   */
  R get();

  /**
   * Returns what the task threw.
   *
   * @throws IllegalStateException unless it has failed
   */
  Throwable exception();
}
