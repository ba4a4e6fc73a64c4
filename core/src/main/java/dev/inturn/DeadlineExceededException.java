package dev.inturn;

import java.time.Duration;

/** Ends a run that lasted longer than {@link Jobs#deadline}, under every failure policy. */
public final class DeadlineExceededException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final Duration deadline;

  /** Makes the exception for a run that exceeded {@code deadline}. */
  public DeadlineExceededException(Duration deadline) {
    super("the run lasted longer than its deadline of " + deadline);
    this.deadline = deadline;
  }

  /** Returns the limit that was exceeded. */
  public Duration deadline() {
    return deadline;
  }
}
