package dev.inturn;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Hears what happens to the jobs of a run, each named by its position, counted from 0.
 *
 * <p>The calls for one job come one after another: each {@link #started} is followed by {@link
 * #retried} or {@link #finished}, and then, unless the job was cancelled or the run ends first, by
 * {@link #delivered}. A job that is cancelled between two attempts gets {@link #finished} after
 * {@link #retried}. Calls for different jobs come from different threads at once, and hold those
 * up, so a listener must be thread-safe and quick. One that throws ends the run.
 *
 * <p>An index counts within its run: see {@link #forRun}. A job's last call is {@link #reported},
 * which gives its input and times. The copy that {@link Jobs#hedge} makes is a part of its attempt,
 * and is not announced. {@link JobReport#hedges} counts it.
 */
public interface JobListener {
  /**
   * Returns the listener that hears about the jobs of this run, which by default is this one. It is
   * called once for each run, before any job starts. What it throws is thrown by the call that
   * opens the run.
   *
   * @since 1.1
   */
  default JobListener forRun(RunInfo run) {
    return this;
  }

  /** An attempt, counted from 1, has its slot and permits and is about to run on this thread. */
  default void started(long index, int attempt) {}

  /** An attempt has failed, and the next may start after {@code delay}. */
  default void retried(long index, Throwable failure, Duration delay) {}

  /**
   * The job has ended. The failure is null for a success, and a {@code CancellationException} for a
   * job that was cancelled, whatever it then did.
   */
  default void finished(long index, @Nullable Throwable failure) {}

  /** The turn of the job's result, or of its failure, has come, and the consumer gets it next. */
  default void delivered(long index) {}

  /**
   * Called once for each job that has {@link #finished}: after {@link #delivered}, or as soon as it
   * is certain that the job will have no turn.
   *
   * @since 1.1
   */
  default void reported(JobReport report) {}
}
