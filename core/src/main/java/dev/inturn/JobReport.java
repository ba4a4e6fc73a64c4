package dev.inturn;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * What has become of a job, for {@link JobListener#reported}. Only the library implements this, and
 * it may gain methods.
 *
 * @since 1.1
 */
public interface JobReport {
  /** Returns the job's run. */
  RunInfo run();

  /** Returns the job's position in its run. */
  long index();

  /** Returns the job's input, which is a list for a batch, and null for a task. */
  @Nullable Object input();

  /** Returns how many attempts were started. */
  int attempts();

  /**
   * Returns how many of those attempts got a copy from {@link Jobs#hedge}.
   *
   * @since 1.2
   */
  default int hedges() {
    return 0;
  }

  /**
   * Returns whether the job's result is that of a copy.
   *
   * @since 1.2
   */
  default boolean hedgeWon() {
    return false;
  }

  /** Returns what {@link JobListener#finished} was told. */
  @Nullable Throwable failure();

  /** Returns whether the job has had its turn. */
  boolean delivered();

  /**
   * Returns how long the job waited to run: for a slot, a permit, its key or a back-off. A pause
   * for room to give out results counts too.
   */
  Duration queued();

  /** Returns how long its attempts ran. */
  Duration running();

  /** Returns the time from the job's end to its turn, or to the run's end if it had none. */
  Duration waiting();
}
