package dev.inturn.engine.limit;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.JobTimeoutException;
import dev.inturn.engine.base.Clock;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Permits whose number follows the capacity of a service.
 *
 * <p>A call that is refused while k others are under way shows that the capacity is at most k, so
 * the limit drops straight to that. It then stays there for a good many calls, because a service
 * with room for four would otherwise refuse every fifth. After that it is raised by one. Each time
 * a whole round of calls gets through, it is raised by twice as much.
 */
public final class AdaptivePermits extends Permits {
  /** The least number of successes between a refusal and the next try at a higher limit. */
  private static final int LEAST_PATIENCE = 64;

  private final int min;
  private final int max;
  private final Predicate<? super Exception> overloaded;

  @GuardedBy("this")
  private long untilRaise = 1;

  @GuardedBy("this")
  private long step = 1;

  public AdaptivePermits(int min, int max, Predicate<? super Exception> overloaded, Clock clock) {
    super(min, clock);
    this.min = min;
    this.max = max;
    this.overloaded = overloaded;
  }

  @Override
  public synchronized void resize(int newSize) {
    if (newSize < min || newSize > max) {
      throw new IllegalArgumentException(
          "permits of this adaptive limiter must be from %d to %d, but is %d"
              .formatted(min, max, newSize));
    }
    super.resize(newSize);
  }

  /** Learns from an attempt that began beside this many others. It calls the user's predicate. */
  void learn(int others, @Nullable Throwable failure) {
    boolean timedOut = failure instanceof JobTimeoutException;
    if (timedOut || (failure instanceof Exception exception && overloaded.test(exception))) {
      // Calls that began a moment later may have reached the service first.
      lower(Math.max(others, taken() - 1), timedOut);
    } else {
      succeed(others);
    }
  }

  /**
   * One stray refusal must not undo everything, so the limit halves at most. Time-outs come late,
   * and all at the old limit, so each takes a permit away.
   */
  private synchronized void lower(int others, boolean timedOut) {
    int limit = size();
    int lowered = others < limit ? Math.max(others, limit / 2) : timedOut ? limit - 1 : limit;
    super.resize(Math.max(min, lowered));
    untilRaise = Math.max(LEAST_PATIENCE, 2L * size());
    step = 1;
  }

  /** A limit that is far from being used says nothing about the capacity. */
  private synchronized void succeed(int others) {
    int limit = size();
    if (limit < max && others + 1 > limit / 2 && --untilRaise <= 0) {
      super.resize((int) Math.min(max, limit + step));
      untilRaise = size();
      step = Math.min(2 * step, max);
    }
  }
}
