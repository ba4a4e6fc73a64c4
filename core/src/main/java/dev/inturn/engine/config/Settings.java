package dev.inturn.engine.config;

import static dev.inturn.engine.base.Limits.UNBOUNDED;

import dev.inturn.JobListener;
import dev.inturn.RunInfo;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.limit.HedgeCredit;
import dev.inturn.engine.limit.PermitSet;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** What a {@code Jobs} holds. The chosen window is 0 where the user chose none. */
public record Settings(
    long slots,
    boolean platformThreads,
    int chosenWindow,
    Policy policy,
    boolean completionOrder,
    boolean interrupts,
    boolean readsOnCallerThread,
    @Nullable Duration timeout,
    @Nullable Duration deadline,
    @Nullable Hedge hedge,
    @Nullable RetryRule retry,
    PermitSet limiters,
    @Nullable ThreadFactory threadFactory,
    List<Supplier<Context.Layer>> carriers,
    List<JobListener> listeners,
    List<Signal> signals,
    Clock clock,
    Description description) {
  /** What a failed job does to its run. */
  public enum Policy {
    IN_TURN,
    FAIL_FAST,
    KEEP_GOING
  }

  /** Decides whether a failed attempt is followed by another. */
  public interface RetryRule {
    /** Returns the nanoseconds to wait before the next attempt, or a negative number for none. */
    long delayAfter(int attempts, Exception failure);

    /** Returns the back-off after this many attempts, or after the last, without jitter. */
    long longestBackOff(int attempts);
  }

  /** When an attempt is copied, and the credit that pays for copies. */
  public record Hedge(long afterNanos, HedgeCredit credit) {}

  /** Makes what users are told about a run, from classes that the engine cannot construct. */
  public interface Description {
    String name();

    /** Describes one more run to its listeners. The counter holds the number of its queued jobs. */
    RunInfo ofRun(AtomicLong queued);

    /**
     * Returns a {@code FailureTrace}. The depth is the number of runs around the one that failed.
     */
    Throwable trace(long index, AtomicLong failureCount, int depth);

    /** Returns the depth of a trace, and {@code Integer.MAX_VALUE} for any other exception. */
    int depthOf(Throwable suppressed);
  }

  private static final int WINDOW_PER_SLOT = 32;

  public long window() {
    if (chosenWindow > 0) {
      return chosenWindow;
    }
    return slots == UNBOUNDED ? UNBOUNDED : slots * WINDOW_PER_SLOT;
  }

  /** Throws if a hedge is set, which cannot be combined with what is named. */
  public void refuseHedgeWith(String other, String reason) {
    if (hedge != null) {
      throw new IllegalStateException("hedge cannot be combined with " + other + ": " + reason);
    }
  }

  /** Whether an attempt may be replaced by another. */
  public boolean repeatsAttempts() {
    return retry != null || hedge != null;
  }

  /** Whether a job needs nothing but to be called. */
  public boolean allowsPlainJobs() {
    return timeout == null && !repeatsAttempts() && limiters.isEmpty() && listeners.isEmpty();
  }
}
