package dev.inturn.engine.events;

import dev.inturn.JobListener;
import dev.inturn.JobReport;
import dev.inturn.RunInfo;
import dev.inturn.engine.base.Checks;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.queue.Batch;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.state.Hooks;
import dev.inturn.engine.state.RunState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Tells a run's listeners, and a flight recording if one is on, what happens to its jobs. */
public final class Listeners {

  private record Report(
      RunInfo run,
      long index,
      @Nullable Object input,
      int attempts,
      int hedges,
      boolean hedgeWon,
      @Nullable Throwable failure,
      boolean delivered,
      Duration queued,
      Duration running,
      Duration waiting)
      implements JobReport {}

  private final AtomicLong queued = new AtomicLong();
  private final RunInfo run;
  private final List<JobListener> listeners = new ArrayList<>(0);
  private final RunState state;
  private final Clock clock;
  private final UnaryOperator<@Nullable Object> inputOf;

  /** The jobs that have finished and have not been reported. */
  private final Map<Long, Entry<?>> awaitingTurn = new ConcurrentHashMap<>();

  /** Asks each listener for its part in the run that the current thread is opening. */
  public Listeners(Settings settings, RunState state, UnaryOperator<@Nullable Object> inputOf) {
    this.run = settings.description().ofRun(queued);
    this.state = state;
    this.clock = settings.clock();
    this.inputOf = inputOf;
    for (JobListener listener : settings.listeners()) {
      listeners.add(Checks.given("the listener of forRun", listener.forRun(run)));
    }
  }

  /** Whether anyone listens. */
  public boolean any() {
    return !listeners.isEmpty() || Flight.isRecording();
  }

  /** Notes that a job is in the window. A batch may have been queued before. */
  public void added(Entry<?> job) {
    Long dueAt = job.input() instanceof Batch<?> batch ? batch.dueAt : null;
    job.addedAt = dueAt != null ? dueAt : listeners.isEmpty() ? 0 : clock.nanoTime();
    countQueued(dueAt == null && !job.kept ? 1 : 0);
  }

  /** Counts jobs that begin to wait for their start, or stop. It calls no listener. */
  public void countQueued(long change) {
    if (!listeners.isEmpty()) {
      queued.addAndGet(change);
    }
  }

  public void started(Entry<?> job) {
    countQueued(-1);
    if (Flight.isRecording()) {
      FlightEvents.started(run, job.index(), job.attempts);
    }
    if (!listeners.isEmpty()) {
      tell(job, listener -> listener.started(job.index(), job.attempts));
    }
  }

  public void retried(Entry<?> job, Throwable failure, long delayNanos) {
    countQueued(1);
    if (Flight.isRecording()) {
      FlightEvents.retried(run, job.index(), job.attempts, failure, delayNanos);
    }
    tell(job, listener -> listener.retried(job.index(), failure, Duration.ofNanos(delayNanos)));
  }

  /** A job that is no longer wanted will have no turn, so it is reported at once. */
  public void finished(Entry<?> job, @Nullable Throwable failure, boolean wanted) {
    job.finishedAt = clock.nanoTime();
    if (Flight.isRecording()) {
      FlightEvents.finished(run, job.index(), job.attempts, failure, job.runningNanos);
    }
    if (!listeners.isEmpty()) {
      tell(job, listener -> listener.finished(job.index(), failure));
      if (wanted) {
        awaitingTurn.put(job.index(), job);
      } else {
        report(job, failure, false);
      }
    }
  }

  /** A plain job, which has no entry or none that was ever attempted, is not announced. */
  public void delivered(@Nullable Entry<?> job) {
    if (job == null || job.attempts == 0) {
      return;
    }
    if (job.finishedAt != 0 && Flight.isRecording()) {
      FlightEvents.delivered(run, job.index(), clock.nanoTime() - job.finishedAt);
    }
    if (!listeners.isEmpty() && awaitingTurn.remove(job.index()) != null) {
      tell(job, listener -> listener.delivered(job.index()));
      report(job, job.failure(), true);
    }
  }

  /** Reports the jobs whose turn has not come, once the run is closed. */
  public void reportLeftovers() {
    if (awaitingTurn.isEmpty()) {
      return;
    }
    for (Long index : new TreeSet<>(awaitingTurn.keySet())) {
      Entry<?> job = awaitingTurn.remove(index);
      if (job != null) {
        report(job, job.failure(), false);
      }
    }
  }

  private void report(Entry<?> job, @Nullable Throwable failure, boolean delivered) {
    Report report =
        new Report(
            run,
            job.index(),
            inputOf.apply(job.input()),
            job.attempts,
            job.hedges,
            job.hedgeWon,
            failure,
            delivered,
            Duration.ofNanos(Math.max(0, job.finishedAt - job.addedAt - job.runningNanos)),
            Duration.ofNanos(job.runningNanos),
            Duration.ofNanos(clock.nanoTime() - job.finishedAt));
    tell(job, listener -> listener.reported(report));
  }

  private void tell(Entry<?> job, Consumer<JobListener> news) {
    for (JobListener listener : listeners) {
      Hooks.call(state, job.position(), () -> news.accept(listener));
    }
  }
}
