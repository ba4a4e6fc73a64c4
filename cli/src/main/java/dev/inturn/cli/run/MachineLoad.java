package dev.inturn.cli.run;

import dev.inturn.cli.config.JobConfig;
import dev.inturn.cli.config.JobCount;
import dev.inturn.cli.process.SystemLimits;
import dev.inturn.cli.text.Warnings;

/** Tells whether this machine is too busy for another job, under {@code --load} and its kin. */
final class MachineLoad {
  private static final long SWAP_SAMPLE_NANOS = 1_000_000_000;

  private final JobConfig.Waits config;
  private final Warnings warnings;
  private long[] swapped = {};
  private long sampledAt;
  private boolean swapping;

  MachineLoad(JobConfig.Waits config, Warnings warnings) {
    this.config = config;
    this.warnings = warnings;
  }

  static boolean isWatched(JobConfig.Waits config) {
    return config.load() != null || config.leastFreeMemory() > 0 || config.avoidsSwapping();
  }

  /** For one thread at a time. */
  boolean isTooHigh(boolean noJobRuns) {
    JobCount load = config.load();
    if (config.leastFreeMemory() > 0 && SystemLimits.freeMemory() < config.leastFreeMemory()) {
      if (noJobRuns) {
        warnings.warn(
            "less memory is free than --memfree asks for, even with no job running; waiting for more");
      }
      return true;
    }
    return (load != null
            && SystemLimits.runningTasks()
                >= Math.max(0.01, load.exact(Runtime.getRuntime().availableProcessors())))
        || (config.avoidsSwapping() && isSwapping());
  }

  private boolean isSwapping() {
    if (swapped.length == 0 || System.nanoTime() - sampledAt > SWAP_SAMPLE_NANOS) {
      long[] now = SystemLimits.swappedPages();
      swapping = swapped.length > 0 && now[0] > swapped[0] && now[1] > swapped[1];
      swapped = now;
      sampledAt = System.nanoTime();
    }
    return swapping;
  }

  /** Tells whether a job must go, to free memory. */
  boolean isOutOfMemory() {
    return SystemLimits.freeMemory() < config.leastFreeMemory() / 2;
  }
}
