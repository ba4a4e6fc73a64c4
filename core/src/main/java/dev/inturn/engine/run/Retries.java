package dev.inturn.engine.run;

import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Throwables;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.limit.Slots;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.run.Streaks.Streak;
import dev.inturn.engine.schedule.Scheduler;
import dev.inturn.engine.state.ActiveTasks;
import dev.inturn.engine.state.RunState;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Decides whether a failed attempt is followed by another, and keeps the job in between. */
final class Retries<T extends @Nullable Object> {
  private final Settings.RetryRule rule;
  private final Clock clock;
  private final RunState state;
  private final Scheduler<T> scheduler;
  private final Consumer<Entry<T>> announceCancel;
  private final Streaks streaks = new Streaks();
  private final AtomicLong slotsFreed = new AtomicLong();

  /** {@code announceCancel} is given each job that is cancelled between two attempts. */
  Retries(
      Settings.RetryRule rule,
      Clock clock,
      RunState state,
      Scheduler<T> scheduler,
      Consumer<Entry<T>> announceCancel) {
    this.rule = rule;
    this.clock = clock;
    this.state = state;
    this.scheduler = scheduler;
    this.announceCancel = announceCancel;
  }

  /** The jobs that back off, less the slots that rest. */
  long slotsFreed() {
    return slotsFreed.get();
  }

  void begin(Attempt<T> attempt) {
    attempt.streak = streaks.take();
  }

  /**
   * Sets the wait before the next attempt, if there is to be one. It calls the user's functions.
   */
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
    Rest rest = streak.rests() > 0 ? new Rest(entry.index(), streak, delay) : null;
    if (rest == null) {
      streaks.leave(streak);
    } else {
      rest.begin();
    }
    if (delay >= 0) {
      new BackOff(entry, failure, rest).begin(delay);
    }
    return rest != null;
  }

  /** A time that passes for a job, unless that is cancelled first. */
  private abstract class Delay extends ActiveTasks.Member {
    private final long index;
    private final int freesSlots;
    private final AtomicBoolean over = new AtomicBoolean();
    private volatile Clock.@Nullable Alarm alarm;

    Delay(long index, int freesSlots) {
      this.index = index;
      this.freesSlots = freesSlots;
    }

    /** Called once, unless the job is cancelled. */
    abstract void timeIsUp();

    final void enter() {
      slotsFreed.addAndGet(freesSlots);
      state.tasks().enter(this);
      state.beginOrCancel(this);
    }

    final void endAfter(long nanos) {
      if (nanos <= 0) {
        ring();
        return;
      }
      alarm = clock.schedule(nanos, this::ring);
      if (over.get()) {
        end();
      }
    }

    private void ring() {
      try {
        if (end()) {
          timeIsUp();
        }
      } catch (Throwable t) {
        state.fail(t, index);
      }
    }

    /** Returns whether this call has ended it. */
    final boolean end() {
      boolean first = !over.getAndSet(true);
      slotsFreed.addAndGet(first ? -freesSlots : 0);
      Clock.Alarm pending = alarm;
      if (pending != null) {
        pending.cancel();
      }
      return first;
    }

    @Override
    protected final long index() {
      return index;
    }
  }

  /** A slot that a failed job keeps. */
  private final class Rest extends Delay {
    private final Streak streak;

    /** How much longer it lasts than the job's back-off. */
    final long extraNanos;

    Rest(long index, Streak streak, long backOff) {
      super(index, -1);
      this.streak = streak;
      this.extraNanos = streak.rests() > 1 ? rule.longestBackOff(streak.rests()) - backOff : 0;
    }

    void begin() {
      enter();
    }

    @Override
    void timeIsUp() {
      try {
        streaks.leave(streak);
        scheduler.slots().giveBack(Slots.SLOT);
      } finally {
        state.tasks().leave(this);
      }
    }

    @Override
    protected void cancelAfter(long lastWanted) {
      if (index() > lastWanted && end()) {
        timeIsUp();
      }
    }
  }

  /**
   * A job from the end of one attempt to the start of the next. It keeps its key and its place in
   * the window, and no thread. If it is cancelled, its last failure is what the run reports.
   */
  private final class BackOff extends Delay implements Entry.Resumption {
    private final Entry<T> entry;
    private final Throwable failure;
    private final @Nullable Rest rest;
    private final AtomicBoolean left = new AtomicBoolean();

    BackOff(Entry<T> entry, Throwable failure, @Nullable Rest rest) {
      super(entry.index(), 1);
      this.entry = entry;
      this.failure = failure;
      this.rest = rest;
    }

    void begin(long nanos) {
      entry.earlierFailure = failure;
      entry.resumption = this;
      enter();
      endAfter(nanos);
    }

    /** The job is ready before its slot is free, so that no later job takes that. */
    @Override
    void timeIsUp() {
      scheduler.resume(entry);
      if (rest != null) {
        rest.endAfter(rest.extraNanos);
      }
    }

    @Override
    public boolean tryBegin() {
      boolean first = !left.getAndSet(true);
      if (first) {
        state.tasks().leave(this);
      }
      return first;
    }

    @Override
    protected void cancelAfter(long lastWanted) {
      if (index() > lastWanted && !left.getAndSet(true)) {
        try {
          end();
          state.failures().record(entry.position(), failure);
          announceCancel.accept(entry);
        } finally {
          state.tasks().leave(this);
        }
      }
    }
  }
}
