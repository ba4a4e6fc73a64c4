package dev.inturn.cli.run;

import dev.inturn.cli.job.Job;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.job.JobObserver;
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
  public void queued(Job job) {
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
  public void started(Job job) {
    tell(observer -> observer.started(job));
  }

  @Override
  public void ended(Job job) {
    tell(observer -> observer.ended(job));
  }

  @Override
  public void delivered(Job job, JobEnd ending) {
    tell(observer -> observer.delivered(job, ending));
  }

  @Override
  public void recorded(Job job, JobEnd ending) {
    tell(observer -> observer.recorded(job, ending));
  }

  @Override
  public void close() {
    tell(JobObserver::close);
  }
}
