package dev.inturn.engine;

import dev.inturn.ContextCarrier;
import dev.inturn.JobListener;
import dev.inturn.Jobs;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Jobs} value holds. Only a fresh {@link #copy} is ever written to, before it is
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
  }

  /** Stands for no limit. Far enough from overflow to add an index to. */
  public static final long UNBOUNDED = Long.MAX_VALUE / 4;

  private static final int WINDOW_PER_SLOT = 32;

  public long slots = UNBOUNDED;
  public boolean platformThreads;
  public Policy policy = Policy.IN_TURN;
  public boolean completionOrder;

  /** Zero where the user chose none. */
  public int chosenWindow;

  public @Nullable Duration timeout;
  public @Nullable Duration deadline;
  public @Nullable RetryRule retry;

  /** In {@link Permits#LOCK_ORDER}. */
  public List<Permits> limiters = List.of();

  public @Nullable ThreadFactory threadFactory;
  public List<ContextCarrier> carriers = List.of();
  public List<JobListener> listeners = List.of();
  public Clock clock = SystemClock.INSTANCE;

  public Settings copy() {
    try {
      return (Settings) super.clone();
    } catch (CloneNotSupportedException impossible) {
      throw new AssertionError(impossible);
    }
  }

  long window() {
    if (chosenWindow > 0) {
      return chosenWindow;
    }
    return slots == UNBOUNDED ? UNBOUNDED : slots * WINDOW_PER_SLOT;
  }

  /** Whether every job needs a {@link Detail}, and so takes the longer path. */
  boolean needsDetail() {
    return timeout != null
        || retry != null
        || !limiters.isEmpty()
        || !carriers.isEmpty()
        || !listeners.isEmpty();
  }
}
