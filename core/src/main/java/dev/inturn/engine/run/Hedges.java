package dev.inturn.engine.run;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Throwables;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.queue.Admission;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.scope.AttemptTimer;
import dev.inturn.engine.state.RunState;
import org.jspecify.annotations.Nullable;

/** Starts a copy of an attempt that has run for long, and decides which of the two counts. */
final class Hedges<T extends @Nullable Object> {
  /** Each attempt earns one credit, and a copy costs this many. */
  private static final int COST = 10;

  /** Little is saved up, so that a general slowdown after a good spell is not doubled. */
  private static final int MOST_CREDIT = 10 * COST;

  private final long afterNanos;
  private final Clock clock;
  private final RunState state;
  private final Admission<T> admission;
  private final WorkerPool pool;

  @GuardedBy("this")
  private int credit = COST;

  Hedges(Settings settings, RunState state, Admission<T> admission, WorkerPool pool) {
    this.afterNanos = settings.hedge == null ? 0 : Clock.nanos(settings.hedge);
    this.clock = settings.clock;
    this.state = state;
    this.admission = admission;
    this.pool = pool;
  }

  /** Returns the race of an attempt that is about to run: that of its original, or a new one. */
  @SuppressWarnings("unchecked") // Only a race of this run is put there.
  @Nullable Race raceOf(Entry<T> entry, AttemptTimer timer) {
    if (afterNanos == 0) {
      return null;
    } else if (entry.race != null) {
      return ((Race) entry.race).joinedBy(timer);
    }
    earn();
    return new Race(entry, timer);
  }

  private synchronized void earn() {
    credit = Math.min(credit + 1, MOST_CREDIT);
  }

  private synchronized boolean trySpend() {
    boolean enough = credit >= COST;
    credit -= enough ? COST : 0;
    return enough;
  }

  /** An attempt and its copy. The first success or the last failure stands for the job. */
  final class Race {
    final Entry<T> original;

    /** The copy's entry. It also serves the loser, since the original's goes on without it. */
    final Entry<T> spare;

    final AttemptTimer ofOriginal;

    @GuardedBy("this")
    private @Nullable AttemptTimer ofCopy;

    @GuardedBy("this")
    private Clock.@Nullable Alarm alarm;

    @GuardedBy("this")
    private boolean copyQueued;

    @GuardedBy("this")
    private int running = 1;

    @GuardedBy("this")
    private boolean decided;

    @GuardedBy("this")
    private @Nullable Throwable firstFailure;

    private Race(Entry<T> original, AttemptTimer timer) {
      this.original = original;
      this.spare = original.copy();
      this.ofOriginal = timer;
    }

    /** Called as the original's time starts. */
    synchronized void watch() {
      alarm = clock.schedule(afterNanos, this::ring);
    }

    private void ring() {
      try {
        queueCopy();
        pool.callIfNeeded();
      } catch (Throwable t) {
        state.fail(t, spare.position());
      }
    }

    private synchronized void queueCopy() {
      if (decided || !state.wants(spare.index())) {
        return;
      }
      long left = afterNanos - ofOriginal.runningNanos();
      if (left > 0) {
        // It has been paused, which a copy would be too.
        alarm = clock.schedule(left, this::ring);
      } else if (trySpend()) {
        spare.race = this;
        spare.mayStillStart = this::admitCopy;
        copyQueued = true;
        admission.resume(spare);
      }
    }

    private synchronized boolean admitCopy() {
      copyQueued = false;
      running += decided ? 0 : 1;
      return !decided;
    }

    private Race joinedBy(AttemptTimer timer) {
      boolean lost;
      synchronized (this) {
        ofCopy = timer;
        lost = decided;
      }
      if (lost) {
        timer.giveUp();
      }
      return this;
    }

    /**
     * Returns whether an attempt that has ended stands for the job. If so, the other is cancelled.
     */
    boolean isDecidedBy(AttemptTimer timer, @Nullable Throwable failure) {
      AttemptTimer other;
      synchronized (this) {
        running--;
        if (decided) {
          return false;
        } else if (running > 0 && failure != null && !(failure instanceof Error)) {
          firstFailure = failure;
          return false;
        }
        decided = true;
        other = running == 0 ? null : timer == ofOriginal ? ofCopy : ofOriginal;
        if (alarm != null) {
          alarm.cancel();
        }
        if (copyQueued) {
          admission.withdraw(spare);
        }
      }
      if (other != null) {
        other.giveUp();
      }
      return true;
    }

    /** Where both have failed, the job fails as it would have without a copy. */
    synchronized Throwable failureOfJob(AttemptTimer last, Throwable failure) {
      Throwable first = firstFailure;
      if (first == null || failure instanceof Error) {
        return failure;
      }
      Throwable own = last == ofOriginal ? failure : first;
      Throwables.attach(own, last == ofOriginal ? first : failure);
      return own;
    }
  }
}
