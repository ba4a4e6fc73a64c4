package dev.inturn.engine.limit;

import dev.inturn.engine.limit.Permits.Kind;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The limiters of a job, in a fixed order, and how many permits it needs of each. A job takes all
 * of them or none. Immutable.
 */
public final class PermitSet {
  public static final PermitSet NONE = new PermitSet(new Permits[0], new long[0]);

  /** Stands for limiters that are not known in advance. It overlaps whatever a job holds. */
  public static final PermitSet UNKNOWN = new PermitSet(new Permits[0], new long[0]);

  final Permits[] limiters;
  final long[] amounts;

  private PermitSet(Permits[] limiters, long[] amounts) {
    this.limiters = limiters;
    this.amounts = amounts;
  }

  /** Adds one permit of a limiter, unless the set has that limiter. */
  public PermitSet with(Permits added) {
    return contains(added) ? this : with(added, 1);
  }

  /** Sets how many permits of this limiter are needed. */
  public PermitSet with(Permits limiter, long amount) {
    int place = indexOf(limiter);
    Permits[] all = place >= 0 ? limiters : Arrays.copyOf(limiters, limiters.length + 1);
    long[] allAmounts = Arrays.copyOf(amounts, all.length);
    if (place < 0) {
      for (place = limiters.length; place > 0 && limiter.comesBefore(all[place - 1]); place--) {
        all[place] = all[place - 1];
        allAmounts[place] = allAmounts[place - 1];
      }
      all[place] = limiter;
    }
    allAmounts[place] = amount;
    return new PermitSet(all, allAmounts);
  }

  /** Adds one permit of each limiter that only the other set has. */
  public PermitSet with(PermitSet others) {
    PermitSet all = this;
    for (Permits limiter : others.limiters) {
      all = all.with(limiter);
    }
    return this == UNKNOWN || others == UNKNOWN ? UNKNOWN : all;
  }

  /** Returns those of the permits that a running job holds. They come last in the order. */
  public PermitSet held() {
    int first = 0;
    while (first < limiters.length && limiters[first].kind != Kind.CONCURRENCY) {
      first++;
    }
    return new PermitSet(
        Arrays.copyOfRange(limiters, first, limiters.length),
        Arrays.copyOfRange(amounts, first, limiters.length));
  }

  public boolean isEmpty() {
    return limiters.length == 0;
  }

  public List<Permits> limiters() {
    return Arrays.asList(limiters);
  }

  public boolean contains(Permits limiter) {
    return indexOf(limiter) >= 0;
  }

  public long amountOf(Permits limiter) {
    return amounts[indexOf(limiter)];
  }

  private int indexOf(Permits limiter) {
    return limiters().indexOf(limiter);
  }

  /** Whether a job under this set holds a permit that one under {@code other} needs. */
  public boolean overlaps(PermitSet other) {
    return Arrays.stream(limiters)
        .anyMatch(one -> one.kind == Kind.CONCURRENCY && (other == UNKNOWN || other.contains(one)));
  }

  /** Takes the permits if all are free and nobody queues for one. It takes no lock. */
  public boolean tryTake() {
    int taken = 0;
    while (taken < limiters.length && limiters[taken].tryTake(amounts[taken])) {
      taken++;
    }
    for (int i = 0; taken < limiters.length && i < taken; i++) {
      limiters[i].giveBack(amounts[i]);
    }
    return taken == limiters.length;
  }

  /** Gives back the permits of a job that has not started after all. */
  public void giveBackUnused() {
    for (int i = 0; i < limiters.length; i++) {
      limiters[i].giveBack(amounts[i]);
    }
  }

  /**
   * Counts the start of a job that has its permits. Returns what each adaptive limiter needs to
   * know at the job's end, or null if there is none.
   */
  public AdaptivePermits.@Nullable Call start(boolean isRetry) {
    AdaptivePermits.Call calls = null;
    for (int i = 0; i < limiters.length; i++) {
      limiters[i].jobStarts(amounts[i]);
      if (limiters[i] instanceof AdaptivePermits adaptive) {
        calls = adaptive.begin(amounts[i], isRetry, calls);
      }
    }
    return calls;
  }

  /** Whether a cost lets only one such job run at a time, although the limiter lets in others. */
  public boolean isTooDearForTwo() {
    for (int i = 0; i < limiters.length; i++) {
      if (limiters[i].kind == Kind.CONCURRENCY
          && amounts[i] > 1
          && 2 * amounts[i] > limiters[i].size()) {
        return true;
      }
    }
    return false;
  }

  public boolean adapts() {
    return !isEmpty() && Arrays.stream(limiters).anyMatch(AdaptivePermits.class::isInstance);
  }

  /** Takes back lent permits without waiting, although that may exceed the limits. */
  public void overdraw() {
    for (int i = 0; i < limiters.length; i++) {
      limiters[i].used.addAndGet(limiters[i].kind == Kind.CONCURRENCY ? amounts[i] : 0);
    }
  }

  /** Gives back what a running job holds. */
  public void release() {
    for (int i = 0; i < limiters.length; i++) {
      if (limiters[i].kind == Kind.CONCURRENCY) {
        limiters[i].giveBack(amounts[i]);
      }
    }
  }
}
