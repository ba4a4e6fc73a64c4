package dev.inturn.cli.run;

import dev.inturn.Jobs;
import dev.inturn.Limiter;
import dev.inturn.Retry;
import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.process.Platform;
import dev.inturn.cli.text.CommandError;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** How many jobs run at once, how quickly they start and how often they are tried. */
final class SlotCount {
  private static final int DEFAULT_WINDOW = 100_000;

  /** For {@code -j0}: about what a default limit on processes allows, with a thread for each. */
  private static final int MOST_SLOTS = 8192;

  /** For sources, the spill file, the log, and the far ends of pipes while jobs start. */
  private static final int RESERVED_DESCRIPTORS = 12;

  final int slots;

  /** What to tell the user if fewer jobs run at once than was asked for. */
  final @Nullable String warning;

  final Jobs jobs;
  private final @Nullable Limiter pace;

  SlotCount(CommandLine line, Platform platform, int cores) {
    OptionValue given = line.value(Option.JOBS);
    int asked = given == null ? cores : given.jobs(cores);
    int wanted = asked == 0 ? MOST_SLOTS : asked;
    int perJob = line.has(Option.PIPE) ? 6 : 4;
    long spare = platform.spareDescriptors((long) wanted * perJob + RESERVED_DESCRIPTORS);
    if (spare < perJob + 2) {
      throw new CommandError("too few file descriptors to run a job; raise ulimit -n");
    }
    slots = Math.clamp((spare - RESERVED_DESCRIPTORS) / perJob, 1, wanted);
    warning =
        slots < asked && given != null
            ? "too few file descriptors, so -j is lowered to " + slots + "; raise ulimit -n"
            : null;

    OptionValue window = line.value(Option.WINDOW);
    Jobs chosen =
        Jobs.atMost(slots)
            .window(window == null ? Math.max(slots, DEFAULT_WINDOW) : window.atLeast(1))
            .threadFactory(DaemonThreads::create);
    line.exclude(Option.UNORDERED, Option.KEEP_ORDER);
    if (line.has(Option.UNORDERED) || line.has(Option.UNGROUP)) {
      chosen = chosen.completionOrder();
    }
    if (attempts(line) > 1) {
      Retry atOnce = Retry.attempts(Integer.MAX_VALUE).when(e -> e instanceof JobRunner.Again);
      chosen = chosen.retry(atOnce);
    }
    Duration delay = duration(line, Option.DELAY);
    pace = delay.isZero() ? null : Limiter.rate(1, delay);
    jobs = pace == null ? chosen : chosen.limiter(pace);
  }

  /** Returns zero if the option was not given. */
  static Duration duration(CommandLine line, Option option) {
    OptionValue value = line.value(option);
    return value == null ? Duration.ZERO : value.duration();
  }

  static int attempts(CommandLine line) {
    OptionValue retries = line.value(Option.RETRIES);
    int attempts = retries == null ? 1 : retries.atLeast(0);
    return attempts == 0 ? Integer.MAX_VALUE : attempts;
  }

  /** Lets the jobs that will now be dropped go through without their delay. */
  void hurry() {
    if (pace != null) {
      pace.resize(Integer.MAX_VALUE);
    }
  }
}
