package dev.inturn.cli.run;

import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.JobObserver;
import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.text.CommandError;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Tells several observers, and ends the run if one of them fails. */
final class JobObservers implements JobObserver {
  /** Filled before the run starts. */
  private final List<JobObserver> all = new ArrayList<>();

  private final RunStatus runStatus;

  JobObservers(RunStatus runStatus) {
    this.runStatus = runStatus;
  }

  void add(JobObserver observer) {
    all.add(observer);
  }

  private void tell(Consumer<JobObserver> news) {
    for (JobObserver observer : all) {
      try {
        news.accept(observer);
      } catch (CommandError fault) {
        runStatus.fault(fault);
      }
    }
  }

  @Override
  public void queued(CommandJob job) {
    tell(observer -> observer.queued(job));
  }

  @Override
  public void skipped() {
    tell(JobObserver::skipped);
  }

  @Override
  public void inputEnded() {
    tell(JobObserver::inputEnded);
  }

  @Override
  public void started(StartedJob job) {
    tell(observer -> observer.started(job));
  }

  @Override
  public void ended(EndedJob job) {
    tell(observer -> observer.ended(job));
  }

  @Override
  public void delivered(EndedJob job) {
    tell(observer -> observer.delivered(job));
  }

  @Override
  public void recorded(EndedJob job) {
    tell(observer -> observer.recorded(job));
  }

  @Override
  public void close() {
    tell(JobObserver::close);
  }
}
