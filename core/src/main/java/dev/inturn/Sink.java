package dev.inturn;

import org.jspecify.annotations.Nullable;

/**
 * Takes a value and returns nothing. Unlike a {@code Consumer}, it may block and throw.
 *
 * @param <R> the value
 * @param <X> the checked exception it throws, or {@code RuntimeException} for none
 */
@FunctionalInterface
public interface Sink<R extends @Nullable Object, X extends Exception> {
  /** Handles {@code result}. */
  void accept(R result) throws X, InterruptedException;
}
