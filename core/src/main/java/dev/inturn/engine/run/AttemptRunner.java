package dev.inturn.engine.run;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.events.Flight;
import dev.inturn.engine.events.Listeners;
import dev.inturn.engine.queue.Admission;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.scope.AttemptScope;
import dev.inturn.engine.scope.AttemptTimer;
import dev.inturn.engine.state.Errands;
import dev.inturn.engine.state.RunState;
import dev.inturn.engine.state.RunThread;
import java.util.concurrent.CompletionStage;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Takes a claimed entry through one attempt: permits, context, listeners, time-out and the call.
 */
final class AttemptRunner<T extends @Nullable Object> {
  private final Settings settings;
  private final long timeoutNanos;
  private final RunKind<T> kind;
  private final RunState state;
  private final Admission<T> admission;
  private final WorkerPool pool;
  private final Errands errands;
  private final Listeners listeners;
  private final Finisher<T> finisher;

  AttemptRunner(
      Settings settings,
      RunKind<T> kind,
      RunState state,
      Admission<T> admission,
      WorkerPool pool,
      Errands errands,
      Listeners listeners,
      Finisher<T> finisher) {
    this.settings = settings;
    this.timeoutNanos = settings.timeout == null ? Limits.UNBOUNDED : Clock.nanos(settings.timeout);
    this.kind = kind;
    this.state = state;
    this.admission = admission;
    this.pool = pool;
    this.errands = errands;
    this.listeners = listeners;
    this.finisher = finisher;
  }

  /**
   * Runs the entry on a worker that is armed for it. Returns whether the job has taken the worker's
   * slot with it, and will give it back itself.
   */
  boolean run(Entry<T> entry, RunThread worker) {
    if (!entry.hasPermits && !awaitPermits(entry.index())) {
      return false;
    }
    Attempt<T> attempt = begin(entry, worker);
    if (attempt == null) {
      return false;
    }
    call(attempt);
    worker.gate().disarm();
    attempt.scope.leaveThread();
    if (!entry.async || !attempt.hasValue) {
      attempt.stop(state.wants(entry.index()));
      attempt.finish(finisher);
      return false;
    }
    if (attempt.failure != null) {
      state.fail(attempt.failure, entry.index());
    }
    CompletionStage<?> stage = (CompletionStage<?>) requireNonNull(attempt.value);
    AsyncAttempt<T> inFlight =
        new AsyncAttempt<>(attempt, stage, state, pool.slots(), errands, finisher);
    worker.frame().detach();
    inFlight.follow();
    return true;
  }

  /** Returns false if the job is cancelled first. No other interrupt ends the wait. */
  private boolean awaitPermits(long index) {
    BooleanSupplier cancelled = () -> !state.wants(index);
    boolean served = false;
    try {
      while (!served && !cancelled.getAsBoolean()) {
        boolean unused = Thread.interrupted();
        served = settings.limiters.acquire(cancelled);
      }
    } finally {
      admission.permitsSettled();
    }
    return served;
  }

  /** Hands the permits to a new attempt, or gives them back if the job is cancelled. */
  private @Nullable Attempt<T> begin(Entry<T> entry, RunThread worker) {
    AttemptScope scope = null;
    try {
      if (!entry.hasPermits) {
        pool.callIfNeeded();
      }
      BooleanSupplier endBackOff = entry.endBackOff;
      entry.endBackOff = null;
      if (!state.wants(entry.index()) || (endBackOff != null && !endBackOff.getAsBoolean())) {
        return null;
      }
      scope =
          new AttemptScope(
              state.nesting(),
              entry.index(),
              settings.retry == null ? null : pool.slots(),
              newTimer(),
              worker.gate());
      worker.frame().enter(scope);
      return new Attempt<>(entry, scope, settings.timeout);
    } finally {
      if (scope == null) {
        settings.limiters.release();
      }
    }
  }

  private AttemptTimer newTimer() {
    return settings.timeout == null && !kind.deliversEntries() && !Flight.isRecording()
        ? AttemptTimer.OFF
        : new AttemptTimer(settings.clock, timeoutNanos, settings.interrupts);
  }

  private void call(Attempt<T> attempt) {
    Entry<T> entry = attempt.entry;
    AttemptTimer timer = attempt.scope.timer();
    entry.attempts++;
    boolean announced = false;
    try (AutoCloseable ignored = entry.context.install()) {
      announced = true;
      listeners.started(entry);
      timer.start(attempt.scope::wake);
      attempt.value = kind.call(entry.index(), entry.input());
      if (entry.async && attempt.value == null) {
        throw new NullPointerException("the job returned null, not a CompletionStage");
      }
      attempt.hasValue = true;
    } catch (Throwable t) {
      attempt.failure = t;
    }
    timer.spareThread();
    if (!announced) {
      listeners.started(entry);
    }
  }
}
