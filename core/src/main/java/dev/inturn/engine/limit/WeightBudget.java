package dev.inturn.engine.limit;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Limits;

/** The weight of a run's undelivered results, and whether it allows another job to start. */
public final class WeightBudget {
  /** For a run that weighs nothing. */
  public static final WeightBudget NONE = new WeightBudget(Limits.UNBOUNDED);

  private static final int LOW_BITS = 62;

  private final long budget;

  // The sum is kept in two parts, since a few huge weights overflow a long.
  @GuardedBy("this")
  private long low;

  @GuardedBy("this")
  private long high;

  private volatile boolean spent;

  public WeightBudget(long budget) {
    this.budget = Math.min(budget, Limits.UNBOUNDED);
  }

  public boolean isSpent() {
    return spent;
  }

  public void add(long weight) {
    change(Math.min(weight, budget));
  }

  public void remove(long weight) {
    change(-Math.min(weight, budget));
  }

  private synchronized void change(long by) {
    low += by;
    high += low >> LOW_BITS;
    low &= (1L << LOW_BITS) - 1;
    spent = high > 0 || low >= budget;
  }
}
