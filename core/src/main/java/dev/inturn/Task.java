package dev.inturn;

import org.jspecify.annotations.Nullable;

/**
 * A {@link Job} that carries its own input.
 *
 * @param <R> the result, which may be null
 * @param <X> the checked exception it throws, or {@code RuntimeException} for none
 */
@FunctionalInterface
public interface Task<R extends @Nullable Object, X extends Exception> {
  /** Computes the result. */
  R call() throws X, InterruptedException;
}
