package dev.inturn.cli.run;

import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.JobState;
import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.joblog.StoredJob;
import dev.inturn.cli.template.PlaceholderValues;
import org.jspecify.annotations.Nullable;

/**
 * A job on its way through a run. It passes from the reader to a worker, and then to the printer.
 */
final class TrackedJob {
  /** What an earlier run has kept of the job, which then is only printed. */
  final @Nullable StoredJob stored;

  volatile JobState state;
  int failedAttempts;

  TrackedJob(CommandJob job, @Nullable StoredJob stored) {
    this.state = job;
    this.stored = stored;
  }

  /** Returns what the placeholders stand for, with the slot if the job has had one. */
  PlaceholderValues values() {
    return switch (state) {
      case CommandJob job -> job.binding;
      case StartedJob started -> started.values();
      case EndedJob ended -> ended.start().values();
    };
  }
}
