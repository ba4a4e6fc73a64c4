package dev.inturn.engine;

import dev.inturn.JobListener;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tells a run's listeners, and a flight recording if one is on, what happens to its jobs. */
final class Observer {
  private static final AtomicLong RUNS = new AtomicLong();

  private final Run<?> run;
  private final List<JobListener> listeners;
  private final long id = RUNS.incrementAndGet();

  Observer(Run<?> run, List<JobListener> listeners) {
    this.run = run;
    this.listeners = listeners;
  }

  boolean isListening() {
    return !listeners.isEmpty() || Flight.isRecording();
  }

  void started(long index, int attempt) {
    if (Flight.isRecording()) {
      FlightEvents.started(id, index, attempt);
    }
    if (!listeners.isEmpty()) {
      tell(index, listener -> listener.started(index, attempt));
    }
  }

  void retried(long index, int attempt, Throwable failure, long delayNanos) {
    if (Flight.isRecording()) {
      FlightEvents.retried(id, index, attempt, failure, delayNanos);
    }
    tell(index, listener -> listener.retried(index, failure, Duration.ofNanos(delayNanos)));
  }

  void finished(long index, Detail detail, @Nullable Throwable failure) {
    if (Flight.isRecording()) {
      FlightEvents.finished(id, index, detail.attempts, failure, detail.runningNanos);
    }
    tell(index, listener -> listener.finished(index, failure));
  }

  void delivered(long index, Detail detail) {
    if (Flight.isRecording()) {
      FlightEvents.delivered(id, index, run.settings.clock.nanoTime() - detail.finishedAt);
    }
    if (!listeners.isEmpty()) {
      tell(index, listener -> listener.delivered(index));
    }
  }

  private void tell(long index, Consumer<JobListener> news) {
    for (JobListener listener : listeners) {
      try {
        news.accept(listener);
      } catch (Throwable t) {
        run.fail(t, index);
      }
    }
  }
}
