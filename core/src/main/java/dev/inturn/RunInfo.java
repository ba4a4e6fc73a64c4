package dev.inturn;

import java.util.List;

/**
 * A run, as a {@link JobListener} sees it. Only the library implements this, and it may gain
 * methods.
 *
 * @since 1.1
 */
public interface RunInfo {
  /** Returns a number that no other run of this JVM has. */
  long id();

  /** Returns the name that was given to {@link Jobs#named}, or {@code inturn}. */
  String name();

  /** Returns the run's limiters, in the order in which they were added. */
  List<Limiter> limiters();

  /**
   * Returns how many of the run's jobs wait to start at this moment: for a slot, a permit, their
   * key or a back-off. It is 0 once the run has ended.
   *
   * @since 1.2
   */
  default long queuedJobs() {
    return 0;
  }
}
