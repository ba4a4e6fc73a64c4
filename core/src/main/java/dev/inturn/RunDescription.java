package dev.inturn;

import dev.inturn.engine.config.Settings;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** What listeners are told about each run of a {@link Jobs}. */
record RunDescription(String name, List<Limiter> limiters) implements Settings.Description {
  private static final AtomicLong RUNS = new AtomicLong();

  private record OfRun(long id, String name, List<Limiter> limiters, AtomicLong queued)
      implements RunInfo {
    @Override
    public long queuedJobs() {
      return Math.max(0, queued.get());
    }
  }

  @Override
  public RunInfo ofRun(AtomicLong queued) {
    return new OfRun(RUNS.incrementAndGet(), name, limiters, queued);
  }

  @Override
  public Throwable trace(long index, AtomicLong failureCount, int depth) {
    return FailureTrace.of(index, failureCount, depth);
  }

  @Override
  public int depthOf(Throwable suppressed) {
    return suppressed instanceof FailureTrace trace ? trace.depth : Integer.MAX_VALUE;
  }
}
