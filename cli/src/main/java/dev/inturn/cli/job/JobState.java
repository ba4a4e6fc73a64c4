package dev.inturn.cli.job;

/** How far a job has come. Each state has the facts that are known by then. */
public sealed interface JobState permits CommandJob, StartedJob, EndedJob {
  /** Returns the job as it was read. */
  CommandJob job();
}
