package dev.inturn.engine.limit;

import dev.inturn.engine.limit.Permits.Kind;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The limiters of a job, in a fixed order. A job takes a permit of all or of none. Immutable. */
public final class PermitSet {
  public static final PermitSet NONE = new PermitSet(new Permits[0]);

  final Permits[] limiters;

  private PermitSet(Permits[] limiters) {
    this.limiters = limiters;
  }

  public PermitSet with(Permits added) {
    if (contains(added)) {
      return this;
    }
    Permits[] more = Arrays.copyOf(limiters, limiters.length + 1);
    int place = limiters.length;
    for (; place > 0 && added.comesBefore(more[place - 1]); place--) {
      more[place] = more[place - 1];
    }
    more[place] = added;
    return new PermitSet(more);
  }

  public PermitSet with(PermitSet others) {
    PermitSet all = this;
    for (Permits limiter : others.limiters) {
      all = all.with(limiter);
    }
    return all;
  }

  /** Returns those of the limiters whose permits a running job holds. */
  public PermitSet held() {
    return new PermitSet(
        Arrays.stream(limiters)
            .filter(one -> one.kind == Kind.CONCURRENCY)
            .toArray(Permits[]::new));
  }

  public boolean isEmpty() {
    return limiters.length == 0;
  }

  public boolean contains(Permits limiter) {
    return Arrays.asList(limiters).contains(limiter);
  }

  /** Whether a job under this set holds a permit that one under {@code other} needs. */
  public boolean overlaps(PermitSet other) {
    return Arrays.stream(limiters)
        .anyMatch(one -> one.kind == Kind.CONCURRENCY && other.contains(one));
  }

  /** Takes the permits if all are free and nobody queues for one. It takes no lock. */
  public boolean tryTake() {
    int taken = 0;
    while (taken < limiters.length && limiters[taken].tryTake()) {
      taken++;
    }
    for (int i = 0; taken < limiters.length && i < taken; i++) {
      limiters[i].giveBack();
    }
    return taken == limiters.length;
  }

  /** Gives back the permits of a job that has not started after all. */
  public void giveBackUnused() {
    for (Permits limiter : limiters) {
      limiter.giveBack();
    }
  }

  /**
   * Counts the start of a job that has its permits. Returns what each adaptive limiter needs to
   * know at the job's end, or null if there is none.
   */
  public AdaptivePermits.@Nullable Call start(boolean isRetry) {
    AdaptivePermits.Call calls = null;
    for (Permits limiter : limiters) {
      limiter.jobStarts();
      calls = limiter instanceof AdaptivePermits one ? one.begin(isRetry, calls) : calls;
    }
    return calls;
  }

  public boolean adapts() {
    return !isEmpty() && Arrays.stream(limiters).anyMatch(AdaptivePermits.class::isInstance);
  }

  /** Takes back lent permits without waiting, although that may exceed the limits. */
  public void overdraw() {
    for (Permits limiter : limiters) {
      limiter.free.addAndGet(limiter.kind == Kind.CONCURRENCY ? -1 : 0);
    }
  }

  /** Gives back what a running job holds. */
  public void release() {
    for (Permits limiter : limiters) {
      if (limiter.kind == Kind.CONCURRENCY) {
        limiter.giveBack();
      }
    }
  }
}
