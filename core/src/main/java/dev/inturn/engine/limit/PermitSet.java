package dev.inturn.engine.limit;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.inturn.engine.base.Limits;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The limiters of a job, and the rule that it takes a permit of all of them or of none. Immutable.
 *
 * <p>A job that lacks one permit gives back the others and queues at that limiter alone. When it is
 * served there, it tries the others again. That alone could starve it: two busy limiters may never
 * be free at the same moment. So a job that was served twice in vain keeps, for a while, the
 * permits that come before the one it lacks. The fixed order rules out a circular wait. The while
 * is as long as the job has waited so far, so it grows until it is enough, and a limiter that stays
 * taken never blocks the others for good.
 */
public final class PermitSet {
  public static final PermitSet NONE = new PermitSet(new Permits[0]);

  private static final int ROUNDS_IN_VAIN = 2;
  private static final long SHORTEST_KEEP_NANOS = MILLISECONDS.toNanos(1);

  /** Those that a job holds come first, and then the rates. Each part is in order of age. */
  private final Permits[] limiters;

  /** How many of the limiters a running job holds a permit of. */
  private final int held;

  private final AdaptivePermits[] adaptive;

  private PermitSet(Permits[] limiters) {
    this.limiters = limiters;
    int count = 0;
    while (count < limiters.length && limiters[count].isHeldByJob()) {
      count++;
    }
    this.held = count;
    this.adaptive =
        Arrays.stream(limiters)
            .filter(AdaptivePermits.class::isInstance)
            .toArray(AdaptivePermits[]::new);
  }

  public PermitSet with(Permits added) {
    if (Arrays.asList(limiters).contains(added)) {
      return this;
    }
    Permits[] more = Arrays.copyOf(limiters, limiters.length + 1);
    int place = limiters.length;
    for (; place > 0 && comesBefore(added, more[place - 1]); place--) {
      more[place] = more[place - 1];
    }
    more[place] = added;
    return new PermitSet(more);
  }

  private static boolean comesBefore(Permits one, Permits other) {
    return one.isHeldByJob() == other.isHeldByJob() ? one.id < other.id : one.isHeldByJob();
  }

  public boolean isEmpty() {
    return limiters.length == 0;
  }

  /** Whether a job counts against a rate, which {@link #release} does not undo. */
  public boolean hasRate() {
    return held < limiters.length;
  }

  /** Whether a job under this set holds a permit that one under {@code other} needs. */
  public boolean overlaps(PermitSet other) {
    return Arrays.stream(limiters, 0, held).anyMatch(Arrays.asList(other.limiters)::contains);
  }

  /** Takes the permits for a job that is about to start, if all are free. */
  public boolean tryAcquire() {
    int taken = takeFree(0, limiters.length, -1);
    if (taken < limiters.length) {
      giveBack(taken);
      return false;
    }
    start();
    return true;
  }

  /**
   * Waits for the permits of a job that is about to start. Returns false, with none, once the
   * thread's interrupt flag is set or {@code giveUp} holds.
   */
  public boolean acquire(BooleanSupplier giveUp) {
    if (!takeAll(limiters.length, false, giveUp)) {
      return false;
    }
    start();
    return true;
  }

  /** As {@link #acquire}, for a job that has lent its permits. It comes before waiting jobs. */
  public boolean reacquire(BooleanSupplier giveUp) {
    return takeAll(held, true, giveUp);
  }

  public boolean adapts() {
    return adaptive.length > 0;
  }

  /**
   * For a job that is starting, returns how many others each adaptive limiter has, if there is one.
   */
  public int @Nullable [] loads() {
    return adapts() ? Arrays.stream(adaptive).mapToInt(one -> one.taken() - 1).toArray() : null;
  }

  /** Tells the adaptive limiters how that job has ended. It calls the user's predicates. */
  public void learn(int[] loads, @Nullable Throwable failure) {
    for (int i = 0; i < adaptive.length; i++) {
      adaptive[i].learn(loads[i], failure);
    }
  }

  /** Takes back lent permits without waiting, although that may exceed the limits. */
  public void overdraw() {
    for (int i = 0; i < held; i++) {
      limiters[i].overdraw();
    }
  }

  /** Gives back what a running job holds. */
  public void release() {
    giveBack(held);
  }

  private void start() {
    int counted = held;
    try {
      for (; counted < limiters.length; counted++) {
        limiters[counted].jobStarts();
      }
    } catch (Throwable t) {
      release();
      throw t;
    }
  }

  private boolean takeAll(int count, boolean asLender, BooleanSupplier giveUp) {
    long since = count > 1 ? System.nanoTime() : 0;
    int inVain = 0;
    int taken = takeFree(0, count, -1);
    try {
      while (taken < count) {
        int lacking = taken;
        if (inVain >= ROUNDS_IN_VAIN && taken > 0) {
          long keep = Math.max(SHORTEST_KEEP_NANOS, System.nanoTime() - since);
          if (limiters[lacking].take(asLender, giveUp, keep)) {
            taken = takeFree(lacking + 1, count, -1);
            continue;
          }
          inVain = 0;
        }
        giveBack(taken);
        taken = 0;
        if (!limiters[lacking].take(asLender, giveUp, Limits.UNBOUNDED)) {
          return false;
        }
        taken = takeFree(0, count, lacking);
        inVain++;
      }
      return true;
    } finally {
      if (taken < count) {
        giveBack(taken);
      }
    }
  }

  /**
   * Takes free permits in order, and returns how many from the first are then held. The permit at
   * {@code served}, if that is not -1, is held already, and is given back if it is not reached.
   */
  private int takeFree(int from, int count, int served) {
    int taken = from;
    while (taken < count && (taken == served || limiters[taken].tryTake())) {
      taken++;
    }
    if (taken < served) {
      limiters[served].giveBack();
    }
    return taken;
  }

  private void giveBack(int count) {
    for (int i = count - 1; i >= 0; i--) {
      limiters[i].giveBack();
    }
  }
}
