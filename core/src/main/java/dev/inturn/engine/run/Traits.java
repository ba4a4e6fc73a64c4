package dev.inturn.engine.run;

import dev.inturn.engine.config.Settings;
import dev.inturn.engine.config.Signal;
import dev.inturn.engine.queue.Window;
import java.util.List;

/** What a kind of run needs of its engine, beyond the settings. It is not changed afterwards. */
public final class Traits {
  final Window.Order order;

  /** Whether one worker starts all jobs, because none of them keeps it. */
  public boolean oneWorker;

  /** Whether a job's exception is delivered like a result. */
  public boolean outcomes;

  /** Whether the kind calls the user's code for a finished job. */
  public boolean hasHooks;

  /** 0 if results are not weighed. */
  public long weightBudget;

  /** Whether a job can need other permits than the run's, or none because it was kept. */
  public boolean jobsDiffer;

  /** Whether a job can have a limiter that others lack, so that later jobs pass it. */
  public boolean jobsChooseLimiters;

  /** Those of this stage and of all before it. */
  public List<Signal> signals;

  public boolean isFirstStage = true;

  public Traits(Settings settings, boolean ordered) {
    order =
        !ordered
            ? Window.Order.NONE
            : settings.completionOrder() ? Window.Order.COMPLETION : Window.Order.INPUT;
    signals = settings.signals();
  }

  /** Whether the consumer needs the entry of a success, and not only its result. */
  boolean deliversEntries() {
    return outcomes || weightBudget > 0;
  }
}
