package dev.inturn.engine.run;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.Slots;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.schedule.Scheduler;
import dev.inturn.engine.scope.AttemptScope;
import dev.inturn.engine.scope.AttemptTimer;
import dev.inturn.engine.state.Errands;
import dev.inturn.engine.state.RunState;
import dev.inturn.engine.state.RunThread;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Takes a job that has its slot and its permits through one attempt. */
record AttemptRunner<T extends @Nullable Object>(
    Settings settings,
    Traits traits,
    Errands errands,
    Finisher<T> finisher,
    @Nullable Cutoff cutoff) {
  /**
   * Runs the entry on a worker that is armed for it. Returns whether the attempt has taken the
   * worker's slot with it, and will give it back itself.
   */
  boolean run(Entry<T> entry, RunThread worker) {
    Entry.Resumption resumption = entry.resumption;
    AttemptScope scope = begin(entry, worker);
    if (scope == null) {
      return false;
    }
    RunState state = finisher.state();
    long index = entry.index();
    Attempt<T> attempt = new Attempt<>(entry, scope);
    prepare(attempt, scope, resumption);
    // Once a copy can win, the entry may be delivered and cleared.
    Entry<T> late = entry.async ? entry.copy() : null;
    call(attempt, scope);
    if (worker.gate().disarm()) {
      attempt.disturbed = true;
    }
    scope.leaveThread();
    if (late == null || !attempt.hasValue) {
      attempt.stop(scope, state.wants(index), settings.timeout());
      return finisher.finish(attempt);
    }
    if (attempt.failure != null) {
      state.fail(attempt.failure, index);
    }
    AsyncAttempt<T> inFlight =
        new AsyncAttempt<>(attempt, scope, late, settings.timeout(), errands, finisher);
    worker.assignment().detach();
    inFlight.follow();
    return true;
  }

  /** Hands the permits to a new scope, or gives them back if the job is not to start after all. */
  private @Nullable AttemptScope begin(Entry<T> entry, RunThread worker) {
    RunState state = finisher.state();
    Scheduler<T> scheduler = finisher.scheduler();
    PermitSet permits = scheduler.permitsOf(entry);
    Entry.Resumption resumption = entry.resumption;
    entry.resumption = null;
    AttemptScope scope = null;
    try {
      boolean wanted = cutoff == null ? state.wants(entry.index()) : cutoff.tryStart(entry.index());
      if (wanted && (resumption == null || resumption.tryBegin())) {
        Slots lendable = scheduler.lendsSlots ? scheduler.slots : null;
        scope =
            new AttemptScope(
                state.nesting, entry.index(), permits, lendable, newTimer(), worker.gate());
        worker.assignment().enter(scope);
      }
      return scope;
    } finally {
      if (scope == null) {
        permits.giveBackUnused();
      }
    }
  }

  private AttemptTimer newTimer() {
    Duration timeout = settings.timeout();
    boolean timed =
        timeout != null
            || settings.hedge() != null
            || traits.deliversEntries()
            || finisher.listeners().any();
    long limit = timeout == null ? Limits.UNBOUNDED : Clock.nanos(timeout);
    return timed
        ? new AttemptTimer(
            settings.clock(), limit, settings.interrupts(), finisher.state().timeouts)
        : AttemptTimer.OFF;
  }

  @SuppressWarnings("unchecked") // The race is one of this run.
  private void prepare(
      Attempt<T> attempt, AttemptScope scope, Entry.@Nullable Resumption resumption) {
    Entry<T> entry = attempt.entry;
    Settings.Hedge hedge = settings.hedge();
    attempt.adaptiveCall = scope.permits.start(resumption != null);
    if (finisher.retries() != null) {
      attempt.streak = finisher.retries().streaks().take();
    }
    if (resumption instanceof Race<?> race) {
      // A copy is no attempt of its own to the retries or the listeners.
      attempt.announced = true;
      attempt.race = (Race<T>) race;
      race.join(scope.timer);
    } else {
      entry.attempts++;
      attempt.race =
          hedge == null
              ? null
              : new Race<>(
                  entry, scope.timer, hedge, finisher.state(), finisher.scheduler(), errands);
    }
  }

  private void call(Attempt<T> attempt, AttemptScope scope) {
    Context context = attempt.entry.context;
    try {
      if (context.isEmpty()) {
        announceAndCall(attempt, scope);
      } else {
        context.run(() -> announceAndCall(attempt, scope));
      }
    } catch (Throwable t) {
      attempt.failure = t;
    }
    scope.timer.spareThread();
    announce(attempt);
  }

  private void announce(Attempt<T> attempt) {
    if (!attempt.announced) {
      attempt.announced = true;
      finisher.listeners().started(attempt.entry);
    }
  }

  private void announceAndCall(Attempt<T> attempt, AttemptScope scope) throws Exception {
    Entry<T> entry = attempt.entry;
    T input = entry.input();
    announce(attempt);
    if (finisher.policy().isKeyLeftOut(entry)) {
      if (cutoff != null) {
        cutoff.handBack(entry.index(), input);
      }
      throw requireNonNull(finisher.state().stopping).exception();
    }
    scope.timer.start(scope::wake);
    attempt.value = finisher.kind().call(entry.index(), input);
    if (entry.async && attempt.value == null) {
      throw new NullPointerException("the job returned null, not a CompletionStage");
    }
    attempt.hasValue = true;
  }
}
