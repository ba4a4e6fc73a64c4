package dev.inturn.cli.run;

import dev.inturn.cli.job.Ending;
import dev.inturn.cli.job.Job;
import dev.inturn.cli.job.Observer;
import dev.inturn.cli.text.Fault;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/** Tells several observers, and ends the run if one of them fails. */
final class Observers implements Observer {
  /** Filled before the run starts. */
  private final List<Observer> all = new ArrayList<>();

  private final Verdict verdict;

  Observers(Verdict verdict) {
    this.verdict = verdict;
  }

  void add(Observer observer) {
    all.add(observer);
  }

  private void tell(Consumer<Observer> news) {
    for (Observer observer : all) {
      try {
        news.accept(observer);
      } catch (Fault fault) {
        verdict.fault(fault);
      }
    }
  }

  @Override
  public void queued(Job job) {
    tell(observer -> observer.queued(job));
  }

  @Override
  public void skipped() {
    tell(Observer::skipped);
  }

  @Override
  public void inputEnded() {
    tell(Observer::inputEnded);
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
  public void delivered(Job job, Ending ending) {
    tell(observer -> observer.delivered(job, ending));
  }

  @Override
  public void close() {
    tell(Observer::close);
  }
}
