package dev.inturn;

import dev.inturn.engine.config.Settings;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;

/** What listeners are told about each run of a {@link Jobs}. */
record RunDescription(String name, List<Limiter> limiters) implements Settings.Description {
  private record OfRun(long id, String name, List<Limiter> limiters, AtomicLong queued)
      implements RunInfo {
    @Override
    public long queuedJobs() {
      return Math.max(0, queued.get());
    }
  }

  @Override
  public RunInfo ofRun(long id, AtomicLong queued) {
    return new OfRun(id, name, limiters, queued);
  }
}
