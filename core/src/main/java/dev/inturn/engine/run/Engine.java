package dev.inturn.engine.run;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.base.Parking;
import dev.inturn.engine.base.Yielding;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.events.Listeners;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.TurnSignal;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.schedule.Scheduler;
import dev.inturn.engine.scope.Assignment;
import dev.inturn.engine.scope.BlockedScope;
import dev.inturn.engine.state.Errands;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.Hooks;
import dev.inturn.engine.state.RunState;
import java.time.Duration;
import java.util.Collection;
import java.util.concurrent.CancellationException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Puts the parts of one run together, and offers a kind of run what its producer and its consumer
 * need. No part refers back to it. The package {@code dev.inturn.engine} explains how they work.
 */
public final class Engine<T extends @Nullable Object> {
  private final Settings settings;
  private final Traits traits;
  private final RunKind<T> kind;
  private final Worker.Shared<T> ofWorkers;
  public final RunState state;
  public final Window<T> window;
  public final Scheduler<T> scheduler;
  public final TurnSignal turns;

  /** Null unless there is a worker for each core. */
  public final @Nullable Yielding yielding;

  /** Null unless a signal can stop the run, and this is its first stage. */
  public final @Nullable Cutoff cutoff;

  /** With all that only a job with an entry needs. A run of plain jobs never makes it. */
  private volatile @Nullable AttemptRunner<T> attempts;

  private volatile Clock.@Nullable Alarm deadline;

  /** Opens a run on the current thread, perhaps as the source of a later stage. */
  public Engine(Settings settings, Traits traits, @Nullable RunState laterStage, RunKind<T> kind) {
    this.settings = settings;
    this.traits = traits;
    this.kind = kind;
    Callbacks callbacks = new Callbacks();
    state = new RunState(settings, traits.signals, laterStage, callbacks);
    window = new Window<>(traits.order);
    boolean lendsSlots = settings.repeatsAttempts() || traits.jobsChooseLimiters;
    Scheduler.Terms terms =
        new Scheduler.Terms(
            settings.slots(),
            settings.limiters(),
            lendsSlots,
            traits.weightBudget,
            traits.oneWorker,
            traits.jobsDiffer);
    scheduler = new Scheduler<>(window, terms, callbacks);
    if (traits.jobsChooseLimiters) {
      state.nesting.mayNeedAnyLimiter();
    }
    cutoff = state.stopping != null && traits.isFirstStage ? new Cutoff(state) : null;
    turns = new TurnSignal(window);
    yielding = settings.platformThreads() ? new Yielding() : null;
    boolean plain = settings.allowsPlainJobs() && cutoff == null && !traits.deliversEntries();
    ofWorkers =
        new Worker.Shared<>(
            state, kind, window, scheduler, turns, yielding, settings, traits, plain, callbacks);
    if (!settings.listeners().isEmpty()) {
      // They are asked for their part here, under no lock.
      attempts = newAttemptRunner();
    }
    if (state.stopping != null && cutoff != null) {
      state.stopping.setFirstStage(this::stop, kind::unstarted);
    }
  }

  private AttemptRunner<T> attempts() {
    AttemptRunner<T> made = attempts;
    return made != null ? made : makeAttemptRunnerOnce();
  }

  private synchronized AttemptRunner<T> makeAttemptRunnerOnce() {
    AttemptRunner<T> made = attempts != null ? attempts : newAttemptRunner();
    attempts = made;
    return made;
  }

  private AttemptRunner<T> newAttemptRunner() {
    Listeners listeners = new Listeners(settings, state, kind::inputOf);
    FailurePolicy policy = new FailurePolicy(state, settings.policy(), traits);
    Settings.RetryRule rule = settings.retry();
    Retries<T> retries =
        rule == null
            ? null
            : new Retries<>(
                rule,
                settings.clock(),
                state,
                scheduler,
                this::announceCancel,
                new Streaks(!traits.jobsChooseLimiters));
    boolean hasHooks = rule != null || settings.limiters().adapts() || traits.hasHooks;
    Finisher<T> finisher =
        new Finisher<>(kind, state, hasHooks, policy, retries, listeners, scheduler, this::publish);
    return new AttemptRunner<>(settings, traits, new Errands(state), finisher, cutoff);
  }

  public Errands errands() {
    return attempts().errands();
  }

  public Listeners listeners() {
    return attempts().finisher().listeners();
  }

  public FailurePolicy policy() {
    return attempts().finisher().policy();
  }

  private void stop() {
    requireNonNull(cutoff).stop();
    scheduler.jobsCutOff();
    kind.stopped();
  }

  private void endGrace() {
    if (kind.isBusy()) {
      state.endAsStopped();
    }
  }

  /** Starts the deadline, and lets the signals stop the run. */
  public void start() {
    if (state.stopping != null && state.isLastStage) {
      Errands errands = errands();
      state.stopping.watchSignals(() -> errands.addOrFail(this::endGrace));
    }
    Duration limit = settings.deadline();
    if (limit != null) {
      Clock.Alarm alarm = Deadline.set(settings.clock(), limit, state, errands());
      deadline = alarm;
      if (state.hasEnded()) {
        alarm.cancel();
      }
    }
  }

  /** Returns the entry for a job that brings more than its input. Any other gets one later. */
  public @Nullable Entry<T> entryFor(
      T input, boolean async, Collection<Object> keys, Context context) {
    boolean bare = !async && keys.isEmpty() && context.isEmpty() && settings.listeners().isEmpty();
    return bare && !traits.jobsDiffer ? null : new Entry<>(input, async, keys, context);
  }

  private void announceCancel(Entry<T> entry) {
    Listeners listeners = listeners();
    if (listeners.any()) {
      listeners.countQueued(-1);
      Runnable tell = () -> listeners.finished(entry, new CancellationException(), false);
      errands().add(() -> Hooks.inContext(state, entry.context, tell));
    }
  }

  private void publish(Entry<T> entry) {
    if (window.order == Window.Order.NONE) {
      kind.settle(entry.index(), entry.input(), entry.value(), entry);
    } else {
      boolean failed = entry.failure() != null;
      boolean watched = listeners().any();
      if (failed || watched || traits.deliversEntries() || !entry.context.isEmpty()) {
        window.finish(entry);
      } else {
        window.finishWithResult(entry);
      }
      turns.resultFinished(entry.index());
      // A future completes without a worker, so it must wake the consumer itself.
      if (failed || watched || entry.async) {
        turns.endLightSleep();
      }
    }
  }

  /** Adds an input, with its entry if it has one. The producer must then tell the scheduler. */
  public void append(T input, @Nullable Entry<T> entry) {
    if (cutoff != null) {
      cutoff.added(window.added(), input);
    }
    if (entry == null) {
      window.add(input);
    } else {
      listeners().added(entry);
      scheduler.append(entry);
    }
  }

  /**
   * Lets the consumer sleep until the next turn may have come, the run has ended, its kind has
   * other news or the time is up. {@link TurnSignal#prepareToSleep} explains {@code ahead}.
   */
  public void awaitTurn(long ahead, long nanos) {
    boolean lightly = ahead > 0;
    if (yielding != null && yielding.until(() -> window.hasTurn() || hasOtherNews(lightly))) {
      return;
    }
    try {
      if (turns.prepareToSleep(ahead) && !hasOtherNews(lightly) && turns.isAwaited()) {
        Parking.once(turns, nanos);
      }
    } finally {
      turns.stopSleeping();
    }
  }

  private boolean hasOtherNews(boolean sleepsLightly) {
    return state.hasEnded()
        || (sleepsLightly && !state.isOpen())
        || kind.hasOtherNews(sleepsLightly);
  }

  /** Waits until nothing of an ended run is left, whatever interrupts come. */
  public void awaitClosed() {
    Assignment.countCertainWait(1);
    // What is winding down may need the caller's permits.
    try (BlockedScope ignored = blockIfPossible()) {
      state.awaitClosed();
      scheduler.clear();
      if (attempts != null) {
        listeners().reportLeftovers();
      }
      kind.takeLeftovers();
      if (state.stopping != null && state.isLastStage) {
        state.stopping.closed();
      }
    } finally {
      Assignment.countCertainWait(-1);
    }
  }

  private BlockedScope blockIfPossible() {
    try {
      return BlockedScope.awaiting(state.nesting);
    } catch (OutOfMemoryError e) {
      return BlockedScope.NONE;
    }
  }

  /** What the run's state, its scheduler and its workers need of the other parts. */
  private final class Callbacks
      implements RunState.EndListener, Scheduler.Run<T>, Supplier<AttemptRunner<T>> {
    @Override
    public AttemptRunner<T> get() {
      return attempts();
    }

    @Override
    public long lastWanted() {
      return state.lastWanted();
    }

    @Override
    public void claimed(long index) {
      kind.claimed(index);
    }

    @Override
    public void finishKept(Entry<T> job) {
      long index = job.index();
      window.finish(job);
      turns.resultFinished(index);
      turns.endLightSleep();
    }

    @Override
    public boolean start() {
      try {
        return new Worker<>(ofWorkers).start();
      } catch (OutOfMemoryError e) {
        state.fail(e, Failures.NO_INPUT);
        return false;
      }
    }

    @Override
    public boolean startUnderLock() {
      try {
        if (settings.threadFactory() == null) {
          return new Worker<>(ofWorkers).tryStart();
        }
        errands().add(this::start);
        return true;
      } catch (Throwable t) {
        state.failUnderLock(t);
        return false;
      }
    }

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
      if (state.stopping != null && state.isLastStage) {
        state.stopping.ignoreSignals();
      }
      if (attempts != null) {
        // No job is queued any more, whatever is still counted.
        listeners().countQueued(-Limits.UNBOUNDED);
      }
      scheduler.clear();
      kind.afterCancel();
    }
  }
}
