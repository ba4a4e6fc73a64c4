package dev.inturn.cli.run;

import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.joblog.StoredJob;
import java.io.IOException;
import java.io.PrintStream;
import org.jspecify.annotations.Nullable;

/** What one attempt at a job does. */
interface Attempts {
  /** Hears of each job that will need a process, in order. */
  default void queued(CommandJob job) {}

  /**
   * Runs the attempt on the calling thread.
   *
   * @param stored what an earlier run has kept of the job, which then is only printed
   */
  EndedJob run(
      StartedJob started, String host, @Nullable StoredJob stored, PrintStream out, PrintStream err)
      throws IOException;
}
