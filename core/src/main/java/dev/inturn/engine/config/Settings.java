package dev.inturn.engine.config;

import static dev.inturn.engine.base.Limits.UNBOUNDED;

import dev.inturn.JobListener;
import dev.inturn.RunInfo;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.SystemClock;
import dev.inturn.engine.limit.PermitSet;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.function.LongFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a {@code Jobs} value holds. Only a fresh {@link #copy} is ever written to, before it is
 * published through a final field.
 */
public final class Settings implements Cloneable {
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

    /** Returns the back-off after this many attempts, without its jitter. */
    long longestBackOff(int attempts);
  }

  private static final int WINDOW_PER_SLOT = 32;

  public final Traces traces;
  public long slots = UNBOUNDED;
  public boolean platformThreads;
  public Policy policy = Policy.IN_TURN;
  public boolean completionOrder;
  public boolean interrupts = true;
  public boolean readsOnCallerThread;

  /** Zero where the user chose none. */
  public int chosenWindow;

  public @Nullable Duration timeout;
  public @Nullable Duration deadline;
  public @Nullable Duration hedge;
  public @Nullable RetryRule retry;

  public PermitSet limiters = PermitSet.NONE;
  public @Nullable ThreadFactory threadFactory;
  public List<Supplier<Context.Layer>> carriers = List.of();
  public List<JobListener> listeners = List.of();
  public Clock clock = SystemClock.INSTANCE;

  /** Gives the name and the limiters of a run with this id. */
  public LongFunction<RunInfo> describe;

  public Settings(Traces traces, LongFunction<RunInfo> describe) {
    this.describe = describe;
    this.traces = traces;
  }

  public Settings copy() {
    try {
      return (Settings) super.clone();
    } catch (CloneNotSupportedException impossible) {
      throw new AssertionError(impossible);
    }
  }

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
