package dev.inturn;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * The failure of an attempt that ran for longer than {@link Jobs#timeout}. Its cause, if any, is
 * what the job threw when it was interrupted, and shows where the job was stuck.
 */
public final class JobTimeoutException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final Duration timeout;

  /** Makes the exception for an attempt that exceeded {@code timeout}. */
  public JobTimeoutException(Duration timeout, @Nullable Throwable cause) {
    super("the job ran for longer than its timeout of " + timeout, cause);
    this.timeout = timeout;
  }

  /** Returns the limit that was exceeded. */
  public Duration timeout() {
    return timeout;
  }
}
