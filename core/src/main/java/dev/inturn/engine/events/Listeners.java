package dev.inturn.engine.events;

import dev.inturn.JobListener;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.queue.Entry;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tells a run's listeners, and a flight recording if one is on, what happens to its jobs. */
public final class Listeners {
  private static final AtomicLong RUNS = new AtomicLong();

  private final List<JobListener> listeners;
  private final Hooks hooks;
  private final Clock clock;
  private final long id = RUNS.incrementAndGet();

  public Listeners(List<JobListener> listeners, Hooks hooks, Clock clock) {
    this.listeners = listeners;
    this.hooks = hooks;
    this.clock = clock;
  }

  /** Whether anyone listens. */
  public boolean any() {
    return !listeners.isEmpty() || Flight.isRecording();
  }

  public void started(Entry<?> job) {
    if (Flight.isRecording()) {
      FlightEvents.started(id, job.index(), job.attempts);
    }
    if (!listeners.isEmpty()) {
      tell(job, listener -> listener.started(job.index(), job.attempts));
    }
  }

  public void retried(Entry<?> job, Throwable failure, long delayNanos) {
    if (Flight.isRecording()) {
      FlightEvents.retried(id, job.index(), job.attempts, failure, delayNanos);
    }
    tell(job, listener -> listener.retried(job.index(), failure, Duration.ofNanos(delayNanos)));
  }

  public void finished(Entry<?> job, @Nullable Throwable failure) {
    job.finishedAt = clock.nanoTime();
    if (Flight.isRecording()) {
      FlightEvents.finished(id, job.index(), job.attempts, failure, job.runningNanos);
    }
    tell(job, listener -> listener.finished(job.index(), failure));
  }

  /** A plain job, which has no entry or none that was ever attempted, is not announced. */
  public void delivered(@Nullable Entry<?> job) {
    if (job == null || job.attempts == 0) {
      return;
    }
    if (job.finishedAt != 0 && Flight.isRecording()) {
      FlightEvents.delivered(id, job.index(), clock.nanoTime() - job.finishedAt);
    }
    if (!listeners.isEmpty()) {
      tell(job, listener -> listener.delivered(job.index()));
    }
  }

  private void tell(Entry<?> job, Consumer<JobListener> news) {
    for (JobListener listener : listeners) {
      hooks.call(job.index(), () -> news.accept(listener));
    }
  }
}
