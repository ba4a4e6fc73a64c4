package dev.inturn.cli.run;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.inturn.Jobs;
import dev.inturn.Limiter;
import dev.inturn.Retry;
import dev.inturn.StopSignal;
import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.OutputConfig;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.text.FileNames;
import dev.inturn.cli.text.TemporaryFiles;
import dev.inturn.io.OutputGroup;

/** Turns the options into the library's settings for the jobs and their output. */
final class OutputSetup {
  private static final int DEFAULT_WINDOW = 100_000;

  private OutputSetup() {}

  static OutputGroup.Builder builder(
      Configuration config, int slots, Limiter limiter, StopSignal stop) {
    OutputConfig output = config.output();
    int window = config.jobs().window();
    Jobs jobs =
        Jobs.atMost(slots)
            .window(window == 0 ? Math.max(slots, DEFAULT_WINDOW) : window)
            .stopOn(stop)
            .threadFactory(DaemonThreads::create);
    // These two cost time on every job, so a run gets them only if it can need them.
    if (slots > SlotCount.FEW) {
      jobs = jobs.limiter(limiter);
    }
    if (config.holdsAttempts() || config.remote() != null) {
      jobs = jobs.retry(Retry.attempts(Integer.MAX_VALUE).when(e -> e instanceof JobRunner.Again));
    }
    OutputGroup.Builder builder =
        OutputGroup.builder(output.asTheyFinish() ? jobs.completionOrder() : jobs)
            .charset(ISO_8859_1);
    switch (output.order()) {
      case MIXED -> builder.passThrough();
      case WHOLE_JOBS -> builder.wholeJobs().stderrLast();
      case STANDARD_ERROR_LAST -> builder.stderrLast();
      case AS_WRITTEN -> {}
    }
    if (config.holdsAttempts() && output.order() != OutputConfig.Order.MIXED) {
      builder.lastAttemptOnly();
    }
    if (output.marks().separator() != null) {
      builder.separator(output.marks().separator());
    }
    TemporaryFiles temporary = output.saving().temporary();
    return temporary.canBeMade()
        ? builder.spillTo(FileNames.path(temporary.directory))
        : builder.noSpill();
  }
}
