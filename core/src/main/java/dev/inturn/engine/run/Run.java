package dev.inturn.engine.run;

import dev.inturn.DeadlineExceededException;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Yielding;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.events.Hooks;
import dev.inturn.engine.events.Listeners;
import dev.inturn.engine.limit.WeightBudget;
import dev.inturn.engine.queue.Admission;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.TurnSignal;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.scope.BlockedScope;
import dev.inturn.engine.scope.Frame;
import dev.inturn.engine.state.Errands;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.RunState;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Puts the parts of one run together, and offers a kind of run what its producer and its consumer
 * need. No part refers back to it. The package {@code dev.inturn.engine} explains how they work.
 */
public final class Run<T extends @Nullable Object> {
  private final Settings settings;
  private final RunKind<T> kind;
  private final RunState state;
  private final Window<T> window;
  private final Admission<T> admission;
  private final Yielding yielding;
  private final TurnSignal turns;
  private final WorkerPool pool;
  private final Errands errands;
  private final Hooks hooks;
  private final Listeners listeners;
  private final FailurePolicy policy;
  private final Retries<T> retries;
  private final SlotRests rests;
  private final Worker.Parts<T> parts;
  private volatile Clock.@Nullable Alarm deadline;

  /** Opens a run on the current thread. Nothing starts yet. */
  public Run(Settings settings, Window.Order order, WeightBudget weight, RunKind<T> kind) {
    this.settings = settings;
    this.kind = kind;
    state = new RunState(settings, new Ending());
    window = new Window<>(order);
    admission = new Admission<>(window, settings.limiters, weight);
    yielding = new Yielding(settings.platformThreads);
    turns = new TurnSignal(window, yielding, state::hasEnded);
    pool =
        new WorkerPool(
            settings.slots,
            settings.repeatsAttempts(),
            state::lastWanted,
            admission,
            this::startWorker);
    errands = new Errands(state);
    hooks = new Hooks(state);
    listeners = new Listeners(settings, hooks, kind::inputOf);
    policy = new FailurePolicy(state, settings.policy, order, kind::isValue);
    retries = new Retries<>(settings, state, admission, pool, errands, hooks, listeners);
    rests = new SlotRests(settings, state, pool.slots());
    Hedges<T> hedges = new Hedges<>(settings, state, admission, pool);
    Finisher<T> finisher =
        new Finisher<>(
            kind,
            state,
            settings.limiters,
            policy,
            retries,
            rests,
            hooks,
            listeners,
            admission,
            this::publish);
    AttemptRunner<T> attempts =
        new AttemptRunner<>(
            settings, kind, state, admission, pool, errands, listeners, rests, hedges, finisher);
    parts =
        new Worker.Parts<>(
            kind, settings, state, window, admission, turns, pool, yielding, attempts, finisher);
  }

  public static Window.Order orderOf(Settings settings) {
    return settings.completionOrder ? Window.Order.COMPLETION : Window.Order.INPUT;
  }

  public RunState state() {
    return state;
  }

  public Window<T> window() {
    return window;
  }

  public TurnSignal turns() {
    return turns;
  }

  public WorkerPool pool() {
    return pool;
  }

  public Yielding yielding() {
    return yielding;
  }

  public Errands errands() {
    return errands;
  }

  public Hooks hooks() {
    return hooks;
  }

  public Listeners listeners() {
    return listeners;
  }

  public FailurePolicy policy() {
    return policy;
  }

  /** How many jobs the run can hold with none of them waiting for a slot. */
  public long roomWithoutWaiting() {
    return settings.slots + retries.delayed() - rests.resting();
  }

  public void startDeadline() {
    Duration limit = settings.deadline;
    if (limit != null) {
      Clock.Alarm alarm = settings.clock.schedule(Clock.nanos(limit), () -> expire(limit));
      deadline = alarm;
      if (state.hasEnded()) {
        alarm.cancel();
      }
    }
  }

  private void expire(Duration limit) {
    try {
      errands.add(() -> state.abort(new DeadlineExceededException(limit)));
    } catch (Throwable t) {
      state.fail(t, Failures.NO_INPUT);
    }
  }

  /**
   * Returns the entry for a job that brings more than its input. Any other gets one when it starts.
   */
  public @Nullable Entry<T> entryFor(
      T input, boolean async, @Nullable Object key, Context context) {
    if (!async && key == null && context.isEmpty() && settings.listeners.isEmpty()) {
      return null;
    }
    Entry<T> entry = new Entry<>(input, async, key, context);
    entry.addedAt = settings.listeners.isEmpty() ? 0 : settings.clock.nanoTime();
    return entry;
  }

  /** Adds an input. For the producer, which must then call the pool. */
  public void add(T input, @Nullable Entry<T> entry) {
    if (entry == null) {
      window.add(input);
    } else {
      admission.add(entry);
    }
  }

  private boolean startWorker() {
    try {
      return new Worker<>(parts).start();
    } catch (OutOfMemoryError e) {
      state.fail(e, Failures.NO_INPUT);
      return false;
    }
  }

  private void publish(Entry<T> entry) {
    if (window.order() == Window.Order.NONE) {
      kind.settle(entry.input(), entry.value(), entry);
    } else {
      boolean failed = entry.failure() != null;
      boolean watched = listeners.any();
      if (failed || watched || kind.deliversEntries() || !entry.context.isEmpty()) {
        window.finish(entry);
      } else {
        window.finishWithResult(entry);
      }
      turns.resultFinished(entry.index());
      // No worker comes to rest after a stage, so it ends a light sleep by itself.
      if (failed || watched || entry.async) {
        turns.endLightSleep();
      }
    }
  }

  /**
   * Waits until nothing of an ended run is left, whatever interrupts come. Then it calls {@code
   * takeLeftovers}, which must clear the window.
   */
  public void awaitClosed(Runnable takeLeftovers) {
    Frame.countCertainWait(1);
    // What is winding down may need the caller's permits.
    try (BlockedScope ignored = blockIfPossible()) {
      state.awaitClosed();
      admission.clear();
      listeners.reportLeftovers();
      takeLeftovers.run();
    } finally {
      Frame.countCertainWait(-1);
    }
  }

  private BlockedScope blockIfPossible() {
    try {
      return BlockedScope.awaiting(state.nesting());
    } catch (OutOfMemoryError e) {
      return BlockedScope.NONE;
    }
  }

  private final class Ending implements RunState.EndListener {
    @Override
    public void wake() {
      turns.wake();
      kind.wake();
    }

    @Override
    public void afterCancel() {
      Clock.Alarm alarm = deadline;
      if (alarm != null) {
        alarm.cancel();
      }
      kind.afterCancel();
    }
  }
}
