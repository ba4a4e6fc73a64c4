package dev.inturn.engine.run;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.config.Settings;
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
record AttemptRunner<T extends @Nullable Object>(
    Settings settings,
    RunKind<T> kind,
    RunState state,
    Admission<T> admission,
    WorkerPool pool,
    Errands errands,
    Listeners listeners,
    SlotRests rests,
    Hedges<T> hedges,
    Finisher<T> finisher) {

  /**
   * Runs the entry on a worker that is armed for it. Returns whether the attempt has taken the
   * worker's slot with it, and will give it back itself.
   */
  boolean run(Entry<T> entry, RunThread worker) {
    if (!entry.hasPermits && !awaitPermits(entry.index())) {
      return false;
    }
    AttemptScope scope = begin(entry, worker);
    if (scope == null) {
      return false;
    }
    long index = entry.index();
    boolean async = entry.async;
    Attempt<T> attempt = new Attempt<>(entry, scope);
    Entry<T> late = call(attempt, scope, async);
    worker.gate().disarm();
    scope.leaveThread();
    if (late == null || !attempt.hasValue) {
      attempt.stop(scope, state.wants(index), settings.timeout);
      return finisher.finish(attempt);
    }
    if (attempt.failure != null) {
      state.fail(attempt.failure, index);
    }
    CompletionStage<?> stage = (CompletionStage<?>) requireNonNull(attempt.value);
    AsyncAttempt<T> inFlight =
        new AsyncAttempt<>(attempt, scope, late, stage, settings, pool.slots(), errands, finisher);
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

  /** Hands the permits to a new scope, or gives them back if the job is not to start after all. */
  private @Nullable AttemptScope begin(Entry<T> entry, RunThread worker) {
    AttemptScope scope = null;
    try {
      if (!entry.hasPermits) {
        pool.callIfNeeded();
      }
      BooleanSupplier mayStart = entry.mayStillStart;
      entry.mayStillStart = null;
      if (!state.wants(entry.index()) || (mayStart != null && !mayStart.getAsBoolean())) {
        return null;
      }
      scope =
          new AttemptScope(
              state.nesting(),
              entry.index(),
              settings.repeatsAttempts() ? pool.slots() : null,
              newTimer(),
              worker.gate());
      worker.frame().enter(scope);
      return scope;
    } finally {
      if (scope == null) {
        settings.limiters.release();
      }
    }
  }

  private AttemptTimer newTimer() {
    if (settings.timeout != null) {
      return new AttemptTimer(settings.clock, Clock.nanos(settings.timeout), settings.interrupts);
    }
    return settings.hedge != null || kind.deliversEntries() || listeners.any()
        ? new AttemptTimer(settings.clock, Limits.UNBOUNDED, settings.interrupts)
        : AttemptTimer.OFF;
  }

  /** Calls the job. For one that returns a stage, it returns a copy of the entry to keep. */
  private @Nullable Entry<T> call(Attempt<T> attempt, AttemptScope scope, boolean async) {
    Entry<T> entry = attempt.entry;
    // A hedge's copy is no attempt of its own to the retries or the listeners.
    attempt.announced = entry.race != null;
    entry.attempts += attempt.announced ? 0 : 1;
    attempt.streak = rests.takeStreak();
    attempt.loads = settings.limiters.loads();
    attempt.race = hedges.raceOf(entry, scope.timer());
    Entry<T> late = async ? entry.copy() : null;
    try {
      if (entry.context.isEmpty()) {
        announceAndCall(attempt, scope);
      } else {
        entry.context.run(() -> announceAndCall(attempt, scope));
      }
    } catch (Throwable t) {
      attempt.failure = t;
    }
    scope.timer().spareThread();
    announce(attempt);
    return late;
  }

  private void announce(Attempt<T> attempt) {
    if (!attempt.announced) {
      attempt.announced = true;
      listeners.started(attempt.entry);
    }
  }

  private void announceAndCall(Attempt<T> attempt, AttemptScope scope) throws Exception {
    // Once a hedge can win, the entry may be delivered and cleared.
    Entry<T> entry = attempt.entry;
    T input = entry.input();
    announce(attempt);
    scope.timer().start(scope::wake);
    if (attempt.race != null && entry == attempt.race.original) {
      attempt.race.watch();
    }
    attempt.value = kind.call(entry.index(), input);
    if (entry.async && attempt.value == null) {
      throw new NullPointerException("the job returned null, not a CompletionStage");
    }
    attempt.hasValue = true;
  }
}
