package dev.inturn.engine.run;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.limit.Slots;
import dev.inturn.engine.state.ActiveTasks;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.RunState;
import java.util.ArrayDeque;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Keeps retries from becoming a storm. A job that backs off frees its slot, so by itself a failing
 * service would be sent one fresh input after another. Here a slot in which three inputs in a row
 * have failed rests for a back-off, which grows until an attempt in it succeeds.
 *
 * <p>Inputs that always fail must hold up nobody. So it takes three and not two, which chance would
 * bring about too often, and a failed retry begins no streak, since those come back together.
 *
 * <p>Slots have no identity. The streak of one that falls free goes to the next attempt that
 * starts.
 */
final class SlotRests {
  private static final int STREAK_TO_REST = 3;

  private final Settings.@Nullable RetryRule rule;
  private final Clock clock;
  private final RunState state;
  private final Slots slots;
  private final AtomicLong resting = new AtomicLong();

  @GuardedBy("this")
  private final ArrayDeque<Integer> streaks = new ArrayDeque<>(0);

  private volatile boolean anyStreak;

  SlotRests(Settings settings, RunState state, Slots slots) {
    this.rule = settings.retry;
    this.clock = settings.clock;
    this.state = state;
    this.slots = slots;
  }

  long resting() {
    return resting.get();
  }

  /** Returns the failures in a row of the slot in which an attempt is starting. */
  int takeStreak() {
    if (!anyStreak) {
      return 0;
    }
    synchronized (this) {
      Integer streak = streaks.pollLast();
      anyStreak = !streaks.isEmpty();
      return streak == null ? 0 : streak;
    }
  }

  private synchronized void leaveStreak(int streak) {
    streaks.add(streak);
    anyStreak = true;
  }

  /**
   * Notes a failure that was retried, or that followed a retry. Returns whether the slot rests, and
   * is given back here.
   */
  boolean failed(int before, boolean firstAttempt, long delayNanos) {
    int streak = firstAttempt || before >= STREAK_TO_REST ? before + 1 : before;
    long nanos =
        rule == null || streak < STREAK_TO_REST
            ? 0
            : Math.max(delayNanos, rule.longestBackOff(streak - STREAK_TO_REST + 1));
    if (nanos > 0) {
      new Rest(streak).begin(nanos);
    } else if (streak > 0) {
      leaveStreak(Math.min(streak, STREAK_TO_REST));
    }
    return nanos > 0;
  }

  private final class Rest extends ActiveTasks.Member {
    private final int streak;
    private final AtomicBoolean over = new AtomicBoolean();
    private volatile Clock.@Nullable Alarm alarm;

    Rest(int streak) {
      this.streak = streak;
    }

    void begin(long nanos) {
      resting.incrementAndGet();
      state.tasks().enter(this);
      alarm = clock.schedule(nanos, () -> cancelAfter(-1));
      if (over.get() || state.hasEnded()) {
        cancelAfter(-1);
      }
    }

    @Override
    protected long index() {
      return -1;
    }

    /**
     * With no job in hand, it is cancelled only by the run's end, which ends it as its alarm does.
     */
    @Override
    protected void cancelAfter(long lastWanted) {
      Clock.Alarm pending = alarm;
      try {
        if (pending != null) {
          pending.cancel();
        }
        if (!over.getAndSet(true)) {
          resting.decrementAndGet();
          leaveStreak(streak);
          slots.giveBack(Slots.SLOT);
        }
      } catch (Throwable t) {
        state.fail(t, Failures.NO_INPUT);
      } finally {
        state.tasks().leave(this);
      }
    }
  }
}
