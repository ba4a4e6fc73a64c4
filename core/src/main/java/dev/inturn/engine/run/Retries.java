package dev.inturn.engine.run;

import dev.inturn.Action;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Flag;
import dev.inturn.engine.base.Throwables;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.limit.Slots;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.run.Streaks.Streak;
import dev.inturn.engine.schedule.Scheduler;
import dev.inturn.engine.state.ActiveTasks;
import dev.inturn.engine.state.Hooks;
import dev.inturn.engine.state.RunState;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a failed attempt is followed by another, and keeps the job in between.
 *
 * @param announceCancel is given each job that is cancelled between two attempts
 */
record Retries<T extends @Nullable Object>(
    Settings.RetryRule rule,
    Clock clock,
    RunState state,
    Scheduler<T> scheduler,
    Consumer<Entry<T>> announceCancel,
    Streaks streaks) {
  /** Sets the wait before the next attempt, if there is one. It calls the user's functions. */
  void judge(Attempt<T> attempt) {
    if (attempt.failure instanceof Exception failure && state.wants(attempt.entry.index())) {
      try {
        attempt.retryDelay = rule.delayAfter(attempt.entry.attempts, failure);
      } catch (Exception ofPredicate) {
        Throwables.attach(failure, ofPredicate);
      }
    }
  }

  /** Lets the job back off if it was judged so. Returns whether it keeps its slot meanwhile. */
  boolean finish(Attempt<T> attempt) {
    Entry<T> entry = attempt.entry;
    Throwable failure = attempt.failure;
    long delay = attempt.retryDelay;
    if (failure == null && entry.attempts == 1) {
      streaks.succeededAtOnce();
    }
    // A failure that is not worth a retry shows that the service answers, and ends the streak.
    if (failure == null || (delay < 0 && (entry.attempts == 1 || !attempt.wanted))) {
      return false;
    }
    Streak streak = streaks.failed(attempt.streak, entry.attempts == 1, delay > 0);
    if (streak.rests() == 0) {
      streaks.leave(streak);
    }
    if (delay >= 0) {
      new BackOff(entry, failure, streak).begin(delay);
    }
    return streak.rests() > 0;
  }

  /**
   * A job from the end of one attempt to the start of the next, and the slot that it keeps if it
   * does. The job also keeps its key and its place in the window, but no thread. If it is
   * cancelled, its last failure is what the run reports.
   */
  private final class BackOff extends ActiveTasks.Member implements Entry.Resumption {
    private final Entry<T> entry;
    private final Throwable failure;
    private final Streak streak;
    private final Flag delays = new Flag(true);
    private final Flag waits = new Flag(true);
    private final Flag rests;

    /** It is a member until the job has stopped waiting and the slot has stopped resting. */
    private final AtomicInteger unfinished;

    private volatile Clock.@Nullable Alarm alarm;

    BackOff(Entry<T> entry, Throwable failure, Streak streak) {
      this.entry = entry;
      this.failure = failure;
      this.streak = streak;
      rests = new Flag(streak.rests() > 0);
      unfinished = new AtomicInteger(rests.get() ? 2 : 1);
    }

    void begin(long delay) {
      long extraRest = streak.rests() > 1 ? rule.longestBackOff(streak.rests()) - delay : 0;
      entry.earlierFailure = failure;
      entry.resumption = this;
      scheduler.jobsLessSlots.addAndGet(rests.get() ? 0 : 1);
      state.tasks.enter(this);
      state.beginOrCancel(this);
      after(
          delay,
          () -> {
            // The job is ready before its slot is free, so that no later job takes that.
            if (endDelay()) {
              scheduler.resume(entry);
              after(extraRest, this::endRest);
            }
          });
    }

    private void after(long nanos, Action<?> step) {
      if (nanos <= 0) {
        Hooks.call(state, index(), step);
        return;
      }
      Clock.Alarm set = clock.schedule(nanos, () -> Hooks.call(state, index(), step));
      alarm = set;
      if (!state.wants(index())) {
        set.cancel();
      }
    }

    private boolean endDelay() {
      boolean first = delays.getAndSet(false);
      scheduler.jobsLessSlots.addAndGet(first ? -1 : 0);
      return first;
    }

    private void endRest() {
      if (rests.getAndSet(false)) {
        scheduler.jobsLessSlots.incrementAndGet();
        streaks.leave(streak);
        scheduler.slots.giveBack(Slots.SLOT);
        finishPart();
      }
    }

    private void finishPart() {
      if (unfinished.decrementAndGet() == 0) {
        state.tasks.leave(this);
      }
    }

    @Override
    public boolean tryBegin() {
      boolean first = waits.getAndSet(false);
      if (first) {
        finishPart();
      }
      return first;
    }

    @Override
    protected long index() {
      return entry.index();
    }

    @Override
    protected void cancelAfter(long lastWanted) {
      Clock.Alarm pending = alarm;
      if (pending != null) {
        pending.cancel();
      }
      endDelay();
      endRest();
      if (waits.getAndSet(false)) {
        try {
          state.failures.record(entry.position(), failure);
          announceCancel.accept(entry);
        } finally {
          finishPart();
        }
      }
    }
  }
}
