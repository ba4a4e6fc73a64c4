package dev.inturn.cli.run;

import dev.inturn.cli.job.AbruptEnd;
import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.JobObserver;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** What follows a job's output: the observers hear of it, and it is recorded. */
final class Delivery {
  private final JobObserver observer;
  private final AbruptEnd abruptEnd;
  private final BooleanSupplier isOutputLost;
  private final boolean records;
  private final @Nullable ResumableOutput resumable;

  /**
   * Takes the observers.
   *
   * @param records whether anything records the jobs that are done
   * @param resumable null unless a later run could go on with this one's output
   */
  Delivery(
      JobObserver observer,
      AbruptEnd abruptEnd,
      BooleanSupplier isOutputLost,
      boolean records,
      @Nullable ResumableOutput resumable) {
    this.observer = observer;
    this.abruptEnd = abruptEnd;
    this.isOutputLost = isOutputLost;
    this.records = records;
    this.resumable = resumable;
  }

  void queued(TrackedJob tracked) {
    if (resumable != null) {
      resumable.queued(tracked);
    }
  }

  /** Later output waits meanwhile, so at most one job is ever printed and not yet recorded. */
  void written(TrackedJob tracked) throws InterruptedException {
    EndedJob done = null;
    if (tracked.state instanceof EndedJob ended && !isOutputLost.getAsBoolean()) {
      observer.delivered(ended);
      done = records && abruptEnd.awaitBelief(ended) ? ended : null;
    }
    if ((resumable == null || resumable.written(done != null)) && done != null) {
      observer.recorded(done);
    }
  }
}
