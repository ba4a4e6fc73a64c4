package dev.inturn.cli.run;

import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.JobObserver;
import dev.inturn.cli.source.JobSource;
import org.jspecify.annotations.Nullable;

/** The jobs of a source that no earlier run has done. For one thread. */
record NewJobs(
    JobSource source,
    Machines machines,
    RunRecords records,
    ProcessSupervisor supervisor,
    RunStatus status,
    JobObserver observer) {
  /** Returns null at the end, or once the run stops. */
  @Nullable CommandJob next() {
    while (!supervisor.isStopping()) {
      CommandJob job = source.next(this::droppedByPerl);
      if (job == null) {
        status.inputEnded();
        observer.inputEnded();
        return null;
      } else if (!records.isDone(job) && (machines.hosts == null || !machines.hosts.drops(job))) {
        return job;
      }
      job.releaseInput();
      observer.skipped();
    }
    return null;
  }

  private void droppedByPerl() {
    observer.skipped();
    status.skipped();
  }
}
