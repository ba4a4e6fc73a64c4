package dev.inturn.cli.run;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.OutputConfig;
import dev.inturn.cli.job.AbruptEnd;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.joblog.JobLog;
import dev.inturn.cli.joblog.OutputCopy;
import dev.inturn.cli.joblog.StoredJob;
import dev.inturn.cli.results.ResultFiles;
import dev.inturn.cli.source.JobTemplates;
import dev.inturn.cli.text.Warnings;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/**
 * What outlasts a run, and tells a later one which jobs are done: the job log, and the files of
 * results.
 */
final class RunRecords {
  final @Nullable JobLog log;
  final @Nullable ResultFiles results;
  private final Configuration config;

  /** Reads the job log, but changes nothing yet. */
  RunRecords(Configuration config, JobTemplates templates, AbruptEnd abruptEnd, Warnings warnings) {
    this.config = config;
    OutputConfig.Saving saving = config.output().saving();
    log =
        config.log().file() == null
            ? null
            : new JobLog(config, templates.loggedText(), abruptEnd, warnings);
    results = saving.takesOutput() ? new ResultFiles(templates.results, saving.temporary()) : null;
  }

  /** Tells whether a later run could skip a job because this one has done it. */
  boolean areKept() {
    return log != null || config.output().saving().results() != null;
  }

  /** Tells whether a later run could go on with this one's output, once the log is open. */
  boolean canBeResumedInOrder() {
    return log != null && log.canBeResumedInOrder();
  }

  /**
   * Returns the separator if an earlier run has printed a job that this run's output must be kept
   * apart from.
   */
  String continuation() {
    String separator = config.output().marks().separator();
    return separator != null && log != null && log.skipsOutput() ? separator : "";
  }

  /** Tells whether an earlier run has done a job. Ask once for each job, in order. */
  boolean isDone(CommandJob job) {
    return log != null
        ? log.isDone(job)
        : config.log().skips() && results != null && results.isDone(job);
  }

  /** Returns what an earlier run has stored of a job that is not done. */
  @Nullable StoredJob stored(CommandJob job) {
    return log == null ? null : log.stored(job);
  }

  /** Returns what must get a job's output too, if anything. */
  @Nullable OutputCopy copyOf(CommandJob job) {
    return log == null ? null : log.store().copyOf(job);
  }

  /** Starts to record. */
  void open(JobObservers observers, OutputStream stdout, OutputStream stderr) {
    if (results != null) {
      observers.add(results);
    }
    if (log != null) {
      log.open(stdout, stderr);
      observers.add(log);
      observers.add(log.store());
    }
  }

  void finish(boolean complete) {
    if (log != null) {
      log.store().finish(complete);
    }
  }
}
