package dev.inturn;

/**
 * A {@link Task} with no result.
 *
 * @param <X> the checked exception it throws, or {@code RuntimeException} for none
 */
@FunctionalInterface
public interface Action<X extends Exception> {
  /** Does the work. */
  void run() throws X, InterruptedException;
}
