package dev.inturn.engine.limit;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Limits;

/** The weight of a run's undelivered results, and whether it allows another job to start. */
public final class WeightBudget {
  private static final int LOW_BITS = 62;

  private final long budget;
  private final Runnable onRoom;

  // The sum is kept in two parts, since a few huge weights overflow a long.
  @GuardedBy("this")
  private long low;

  @GuardedBy("this")
  private long high;

  private volatile boolean spent;

  /** The budget is 0 if results are not weighed. {@code onRoom} is called with no lock held. */
  public WeightBudget(long budget, Runnable onRoom) {
    this.budget = Math.min(budget, Limits.UNBOUNDED);
    this.onRoom = onRoom;
  }

  public boolean isOn() {
    return budget > 0;
  }

  public boolean isSpent() {
    return spent;
  }

  public void add(long weight) {
    change(Math.min(weight, budget));
  }

  public void remove(long weight) {
    if (change(-Math.min(weight, budget))) {
      onRoom.run();
    }
  }

  /** Returns whether the budget was spent, and is no longer. */
  private synchronized boolean change(long by) {
    boolean wasSpent = spent;
    low += by;
    high += low >> LOW_BITS;
    low &= (1L << LOW_BITS) - 1;
    spent = high > 0 || low >= budget;
    return wasSpent && !spent;
  }
}
