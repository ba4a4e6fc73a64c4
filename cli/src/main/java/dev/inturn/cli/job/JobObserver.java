package dev.inturn.cli.job;

/**
 * Hears what happens to jobs, from several threads at once. A fault that it throws ends the run.
 */
public interface JobObserver {
  /** The job has been read, and is not skipped. */
  default void queued(CommandJob job) {}

  /** The job has been read, and an earlier run has done it. */
  default void skipped() {}

  /** No more jobs follow. */
  default void inputEnded() {}

  /** The job's first attempt starts. */
  default void started(StartedJob job) {}

  /** The job's last attempt has ended. */
  default void ended(EndedJob job) {}

  /** The job's output has been written, all of it. These calls come one at a time. */
  default void delivered(EndedJob job) {}

  /** The job has been delivered, and it is sure that no shutdown has cut it short. */
  default void recorded(EndedJob job) {}

  /** The run is over. */
  default void close() {}
}
