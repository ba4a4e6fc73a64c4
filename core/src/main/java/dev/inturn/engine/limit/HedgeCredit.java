package dev.inturn.engine.limit;

import dev.inturn.engine.base.SystemClock;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The permits for the copies of slow attempts. There is one at first, and every tenth attempt earns
 * another. A copy can use those that were earned while its original ran, and ten from before. So a
 * slowdown after a good spell does not double the load.
 */
public final class HedgeCredit extends Permits {
  private static final int ATTEMPTS_PER_COPY = 10;
  private static final int MOST_SAVED = 10;

  private final AtomicLong attempts = new AtomicLong();

  public HedgeCredit() {
    super(Kind.CREDIT, 1, SystemClock.INSTANCE);
  }

  /** Counts an attempt that starts, and returns its number. */
  public long earn() {
    long number = attempts.incrementAndGet();
    if (number % ATTEMPTS_PER_COPY == 0 && used.get() > Integer.MIN_VALUE / 2) {
      giveBack(1);
    }
    return number;
  }

  /** Called as the attempt with this number gets its copy. Drops the permits that are too old. */
  public void dropOlderThan(long number) {
    long left = MOST_SAVED - 1 + (attempts.get() - number) / ATTEMPTS_PER_COPY;
    used.updateAndGet(now -> Math.max(now, size() - left));
  }
}
