package dev.inturn.cli.run;

import dev.inturn.cli.job.AbruptEnd;
import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.JobObserver;
import java.util.function.BooleanSupplier;

/** What follows a job's output: the observers hear of it, and it is recorded. */
final class Delivery {
  private final JobObserver observer;
  private final AbruptEnd abruptEnd;
  private final BooleanSupplier isOutputLost;
  private final boolean records;

  Delivery(
      JobObserver observer, AbruptEnd abruptEnd, BooleanSupplier isOutputLost, boolean records) {
    this.observer = observer;
    this.abruptEnd = abruptEnd;
    this.isOutputLost = isOutputLost;
    this.records = records;
  }

  /** Later output waits meanwhile, so at most one job is ever printed and not yet recorded. */
  void written(TrackedJob tracked) throws InterruptedException {
    if (tracked.state instanceof EndedJob ended && !isOutputLost.getAsBoolean()) {
      observer.delivered(ended);
      if (records && abruptEnd.awaitBelief(ended)) {
        observer.recorded(ended);
      }
    }
  }
}
