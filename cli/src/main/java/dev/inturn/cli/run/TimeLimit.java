package dev.inturn.cli.run;

import dev.inturn.cli.config.FailureConfig;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/** How long an attempt may take: a fixed time, or a multiple of the median. Guarded by itself. */
final class TimeLimit {
  /** There is no limit, or none yet. */
  static final long NONE = Long.MAX_VALUE;

  private static final int LEAST_SAMPLES = 3;
  private static final int MOST_SAMPLES = 1001;

  private final FailureConfig config;

  /** The times of successful attempts, sorted. Of many, it is a random sample. */
  private final List<Long> samples = new ArrayList<>();

  private long successes;

  TimeLimit(FailureConfig config) {
    this.config = config;
  }

  boolean isSet() {
    return !config.timeout().isZero() || varies();
  }

  boolean varies() {
    return config.timeoutPercent() > 0;
  }

  synchronized long nanos() {
    if (!varies()) {
      return config.timeout().toNanos();
    }
    return samples.size() < LEAST_SAMPLES
        ? NONE
        : (long) (samples.get(samples.size() / 2) * config.timeoutPercent() / 100);
  }

  synchronized void succeeded(long nanos) {
    if (++successes > MOST_SAMPLES) {
      long replaced = ThreadLocalRandom.current().nextLong(successes);
      if (replaced >= MOST_SAMPLES) {
        return;
      }
      samples.remove((int) replaced);
    }
    int place = Collections.binarySearch(samples, nanos);
    samples.add(place < 0 ? -place - 1 : place, nanos);
  }
}
