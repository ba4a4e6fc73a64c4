package dev.inturn.engine.run;

import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Throwables;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.events.Hooks;
import dev.inturn.engine.events.Listeners;
import dev.inturn.engine.queue.Admission;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.state.ActiveTasks;
import dev.inturn.engine.state.Errands;
import dev.inturn.engine.state.RunState;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Decides whether a failed attempt is followed by another, and keeps the job in between. */
final class Retries<T extends @Nullable Object> {
  private final Settings.@Nullable RetryRule rule;
  private final Clock clock;
  private final RunState state;
  private final Admission<T> admission;
  private final WorkerPool pool;
  private final Errands errands;
  private final Hooks hooks;
  private final Listeners listeners;
  private final AtomicLong delayed = new AtomicLong();

  Retries(
      Settings settings,
      RunState state,
      Admission<T> admission,
      WorkerPool pool,
      Errands errands,
      Hooks hooks,
      Listeners listeners) {
    this.rule = settings.retry;
    this.clock = settings.clock;
    this.state = state;
    this.admission = admission;
    this.pool = pool;
    this.errands = errands;
    this.hooks = hooks;
    this.listeners = listeners;
  }

  boolean isOn() {
    return rule != null;
  }

  /** How many jobs wait for their delay to pass. */
  long delayed() {
    return delayed.get();
  }

  /** Returns the nanoseconds to wait before the next attempt, or a negative number for none. */
  long delayAfter(Entry<T> entry, @Nullable Throwable failure) {
    Settings.RetryRule retry = rule;
    if (retry == null || !(failure instanceof Exception exception) || !state.wants(entry.index())) {
      return -1;
    }
    long[] delay = {-1};
    hooks.call(
        entry.index(),
        () -> {
          try {
            delay[0] = retry.delayAfter(entry.attempts, exception);
          } catch (Exception ofPredicate) {
            Throwables.attach(exception, ofPredicate);
          }
        });
    return delay[0];
  }

  /** Lets the job start again after the delay. */
  void backOff(Entry<T> entry, Throwable failure, long delayNanos) {
    BackOff backOff = new BackOff(entry, failure);
    entry.earlierFailure = failure;
    entry.mayStillStart = backOff::end;
    state.tasks().enter(backOff);
    if (!state.begin(backOff, entry.index())) {
      state.cancelLate(backOff);
    } else if (delayNanos == 0) {
      admission.resume(entry);
    } else {
      backOff.delay(delayNanos);
    }
  }

  /**
   * A job from the end of one attempt to the start of the next. It keeps its key and its place in
   * the window, and no thread. If it is cancelled, its last failure is what the run reports.
   */
  private final class BackOff extends ActiveTasks.Member {
    private final Entry<T> entry;
    private final Throwable failure;
    private final AtomicBoolean over = new AtomicBoolean();
    private final AtomicBoolean counted = new AtomicBoolean();
    private volatile Clock.@Nullable Alarm alarm;

    BackOff(Entry<T> entry, Throwable failure) {
      this.entry = entry;
      this.failure = failure;
    }

    void delay(long nanos) {
      delayed.incrementAndGet();
      counted.set(true);
      alarm = clock.schedule(nanos, this::ring);
      if (over.get()) {
        endDelay();
      }
    }

    private void ring() {
      try {
        endDelay();
        admission.resume(entry);
        pool.callIfNeeded();
      } catch (Throwable t) {
        state.fail(t, entry.index());
      }
    }

    private void endDelay() {
      Clock.Alarm pending = alarm;
      if (pending != null) {
        pending.cancel();
      }
      if (counted.getAndSet(false)) {
        delayed.decrementAndGet();
      }
    }

    /** Returns whether the next attempt has come before a cancel. */
    boolean end() {
      boolean first = !over.getAndSet(true);
      if (first) {
        state.tasks().leave(this);
      }
      return first;
    }

    @Override
    protected long index() {
      return entry.index();
    }

    @Override
    protected void cancelAfter(long lastWanted) {
      if (entry.index() <= lastWanted || over.getAndSet(true)) {
        return;
      }
      try {
        endDelay();
        state.failures().record(entry.position(), failure);
        if (listeners.any()) {
          errands.add(this::announceCancel);
        }
      } finally {
        state.tasks().leave(this);
      }
    }

    private void announceCancel() {
      hooks.inContext(
          entry.context, () -> listeners.finished(entry, new CancellationException(), false));
    }
  }
}
