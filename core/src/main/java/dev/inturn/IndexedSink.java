package dev.inturn;

import org.jspecify.annotations.Nullable;

/**
 * A {@link Sink} that is also told the value's position.
 *
 * @param <T> the value
 * @param <X> the checked exception it throws, or {@code RuntimeException} for none
 */
@FunctionalInterface
public interface IndexedSink<T extends @Nullable Object, X extends Exception> {
  /** Handles the input at {@code index}, counted from 0. */
  void accept(long index, T input) throws X, InterruptedException;
}
