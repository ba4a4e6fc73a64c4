package dev.inturn;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How the job for one input ended. See {@link Results#outcomes}.
 *
 * @param <T> the input
 * @param <R> the result
 */
public sealed interface Outcome<T extends @Nullable Object, R extends @Nullable Object> {
  /** Returns the input's position, counted from 0. */
  long index();

  /** Returns the input. */
  T input();

  /**
   * Returns how often the job was started: 1 unless it was retried, and 0 if a journal had its
   * result.
   */
  int attempts();

  /** Returns the running time of all attempts together, without any wait before or between them. */
  Duration duration();

  /**
   * The job returned a value.
   *
   * @param <T> the input
   * @param <R> the result
   * @param index the input's position, counted from 0
   * @param input the input
   * @param value what the job returned
   * @param attempts how often the job was started
   * @param duration the running time of all attempts together
   */
  record Success<T extends @Nullable Object, R extends @Nullable Object>(
      long index, T input, R value, int attempts, Duration duration) implements Outcome<T, R> {}

  /**
   * The job's last attempt threw or timed out.
   *
   * @param <T> the input
   * @param <R> the result that it would have had
   * @param index the input's position, counted from 0
   * @param input the input
   * @param exception what the job threw
   * @param attempts how often the job was started
   * @param duration the running time of all attempts together
   */
  record Failure<T extends @Nullable Object, R extends @Nullable Object>(
      long index, T input, Exception exception, int attempts, Duration duration)
      implements Outcome<T, R> {}
}
