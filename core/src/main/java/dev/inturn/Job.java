package dev.inturn;

import org.jspecify.annotations.Nullable;

/**
 * The body of a loop: turns one input into one result. It runs on a thread of the run, beside other
 * jobs, and is interrupted when its result is no longer wanted.
 *
 * @param <T> the input
 * @param <R> the result, which may be null
 * @param <X> the checked exception it throws, or {@code RuntimeException} for none
 */
@FunctionalInterface
public interface Job<T extends @Nullable Object, R extends @Nullable Object, X extends Exception> {
  /** Computes the result for {@code input}. */
  R apply(T input) throws X, InterruptedException;
}
