package dev.inturn.engine.run;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.ArrayDeque;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Counts the failures in a row in each slot, to keep retries from becoming a storm. A job that
 * backs off frees its slot, so a service that is down would get one fresh input after another. But
 * once three inputs in a row have failed in a slot, a failed job keeps it for its own back-off, as
 * in a loop that is written by hand. The slot is then said to <em>rest</em>.
 *
 * <p>It takes three, because two would too often meet by chance. A failed retry does not count,
 * because the retries of inputs that always fail come back together.
 *
 * <p>If a slot fails again after a rest, while most calls in the other slots have succeeded, the
 * service is up and this slot is one too many. It then rests twice as long each time, and its job
 * is retried in another slot.
 *
 * <p>Slots have no identity. The streak of one that falls free goes to the next attempt that
 * starts.
 */
final class Streaks {
  /**
   * The recent failures of a slot.
   *
   * @param failures how many inputs in a row have failed, up to three
   * @param rests how many rests in a row were due to a full service, plus one
   * @param balance the run's {@link Streaks#balance} after the slot's last failure
   */
  record Streak(int failures, int rests, long balance) {
    static final Streak NONE = new Streak(0, 0, 0);
  }

  private static final int FAILURES_TO_REST = 3;

  /** The first attempts that have succeeded, less the attempts that have failed. */
  private final AtomicLong balance = new AtomicLong();

  @GuardedBy("this")
  private final ArrayDeque<Streak> ofFreeSlots = new ArrayDeque<>(0);

  private volatile boolean any;

  private final boolean oneService;

  /**
   * Where jobs choose their limiters, a failure says nothing of the next job's service, so no slot
   * rests.
   */
  Streaks(boolean oneService) {
    this.oneService = oneService;
  }

  /** Returns the streak of the slot in which an attempt is starting. */
  Streak take() {
    return any ? pop() : Streak.NONE;
  }

  private synchronized Streak pop() {
    Streak streak = ofFreeSlots.pollLast();
    any = !ofFreeSlots.isEmpty();
    return streak == null ? Streak.NONE : streak;
  }

  /** Called just before a slot with this streak falls free. */
  synchronized void leave(Streak streak) {
    if (streak.failures > 0) {
      ofFreeSlots.add(streak);
      any = true;
    }
  }

  void succeededAtOnce() {
    balance.incrementAndGet();
  }

  /** Returns the slot's streak after a failure. The slot rests if that has any rests. */
  Streak failed(Streak before, boolean firstAttempt, boolean backsOff) {
    int failures =
        Math.min(before.failures + (firstAttempt && oneService ? 1 : 0), FAILURES_TO_REST);
    long now = balance.decrementAndGet();
    int rests = now >= before.balance ? before.rests + 1 : 1;
    return new Streak(failures, failures == FAILURES_TO_REST && backsOff ? rests : 0, now);
  }
}
