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
 * a whole round of calls succeeds, it is raised by twice as much.
 *
 * <p>Some calls fail at any load. So the limit goes below one that has worked only when more than
 * about a tenth of the calls are refused.
 */
public final class AdaptivePermits extends Permits {
  /** A call that is under way, and the same call at the job's next adaptive limiter. */
  public record Call(
      AdaptivePermits limiter,
      long amount,
      int others,
      long successes,
      boolean isRetry,
      @Nullable Call next) {
    /** Tells each limiter how the call has ended. It calls the user's predicates. */
    public void end(@Nullable Throwable failure) {
      boolean timedOut = failure instanceof JobTimeoutException;
      if (failure == null) {
        limiter.succeeded(this);
      } else if (timedOut || (failure instanceof Exception e && limiter.overloaded.test(e))) {
        limiter.refused(this, timedOut);
      }
      if (next != null) {
        next.end(failure);
      }
    }
  }

  /** The least number of successes between a refusal and the next try at a higher limit. */
  private static final int LEAST_PATIENCE = 64;

  private static final int SUCCESSES_PER_EXCUSE = 10;
  private static final int MOST_EXCUSES_SAVED = 3;

  private final int min;
  private final int max;
  private final Predicate<? super Exception> overloaded;

  @GuardedBy("this")
  private long untilRaise = 1;

  @GuardedBy("this")
  private long step = 1;

  /** The limit that has worked, or that the last refusal has left. */
  @GuardedBy("this")
  private int trusted;

  @GuardedBy("this")
  private long successes;

  /** How many of the successes have excused a refusal, or are too old to. */
  @GuardedBy("this")
  private long successesUsed;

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
    trusted = 0;
    untilRaise = Math.max(untilRaise, newSize);
    super.resize(newSize);
  }

  synchronized Call begin(long amount, boolean isRetry, @Nullable Call next) {
    return new Call(this, amount, others(amount), successes, isRetry, next);
  }

  /** The permits of the other calls. Where calls have costs, the capacity is one of permits. */
  private int others(long own) {
    return (int) Math.min(used.get() - own, max);
  }

  /**
   * One refusal halves the limit at most. Time-outs come late, and all at the old limit, so each
   * takes a permit away.
   */
  private synchronized void refused(Call call, boolean timedOut) {
    int limit = size();
    // Calls that began a moment later may have reached the service first.
    int others = Math.max(call.others, others(call.amount));
    int lowered = others < limit ? Math.max(others, limit / 2) : timedOut ? limit - 1 : limit;
    boolean excused = excuse(call);
    if (!excused || limit > trusted) {
      trusted = Math.max(excused ? trusted : 0, Math.max(min, lowered));
      super.resize(trusted);
      untilRaise = Math.max(LEAST_PATIENCE, 2L * trusted);
      step = 1;
    }
  }

  /**
   * Ten successes excuse one refusal. Those count that came during the call, and a few from before.
   * The retries of an input use none up, since it may be one that always fails.
   */
  @GuardedBy("this")
  private boolean excuse(Call call) {
    successesUsed =
        Math.max(successesUsed, call.successes - MOST_EXCUSES_SAVED * SUCCESSES_PER_EXCUSE);
    boolean excused = successes - successesUsed >= SUCCESSES_PER_EXCUSE;
    successesUsed += excused && !call.isRetry ? SUCCESSES_PER_EXCUSE : 0;
    return excused;
  }

  /** A limit that is far from being used says nothing about the capacity. */
  private synchronized void succeeded(Call call) {
    int limit = size();
    successes++;
    boolean inUse = call.others + call.amount > limit / 2;
    untilRaise -= inUse ? call.amount : 0;
    if (inUse && untilRaise <= 0) {
      trusted = limit;
      super.resize((int) Math.min(max, limit + step));
      untilRaise = size();
      step = Math.min(2 * step, max);
    }
  }
}
