package dev.inturn.engine.scope;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.base.SystemClock;
import org.jspecify.annotations.Nullable;

/** The running time of one attempt, and the time-out that strikes it. Any thread may stop it. */
public final class AttemptTimer {
  /** A write that takes this long has waited for its reader, which is not the job's doing. */
  private static final long STALL_NANOS = MILLISECONDS.toNanos(10);

  /** For an attempt that has no time-out, and whose running time nobody asks for. */
  public static final AttemptTimer OFF =
      new AttemptTimer(SystemClock.INSTANCE, Limits.UNBOUNDED, false);

  final boolean interrupts;
  private final Clock clock;
  private final long limit;

  /** The running time up to {@link #since}. */
  @GuardedBy("this")
  private long spent;

  @GuardedBy("this")
  private long since;

  /** The time runs while this is 0. It also stands before the start and after the end. */
  @GuardedBy("this")
  private int stops = 1;

  @GuardedBy("this")
  private int writes;

  @GuardedBy("this")
  private long writeBegan;

  @GuardedBy("this")
  private long spentBeforeWrite;

  @GuardedBy("this")
  private boolean dueInWrite;

  @GuardedBy("this")
  private Clock.@Nullable Alarm alarm;

  @GuardedBy("this")
  private int alarmsSet;

  @GuardedBy("this")
  private @Nullable Thread thread;

  @GuardedBy("this")
  private @Nullable Runnable afterStrike;

  /** Written under the lock, after the interrupt. */
  private volatile boolean struck;

  private volatile boolean givenUp;

  /** The limit is {@link Limits#UNBOUNDED} for no time-out. */
  public AttemptTimer(Clock clock, long limit, boolean interrupts) {
    this.clock = clock;
    this.limit = limit;
    this.interrupts = interrupts;
  }

  boolean hasLimit() {
    return limit != Limits.UNBOUNDED;
  }

  /** Starts the time, and aims the time-out at the current thread. The action must be brief. */
  public void start(Runnable onStrike) {
    if (this == OFF) {
      return;
    }
    synchronized (this) {
      thread = interrupts ? Thread.currentThread() : null;
      afterStrike = onStrike;
      if (struck && thread != null) {
        thread.interrupt();
      }
      resume();
    }
  }

  public void spareThread() {
    if (this == OFF) {
      return;
    }
    synchronized (this) {
      thread = null;
    }
  }

  /** Gives the time-out another action. Returns whether it has struck already. */
  public boolean aimAt(Runnable onStrike) {
    if (this == OFF) {
      return false;
    }
    synchronized (this) {
      afterStrike = onStrike;
      return struck;
    }
  }

  /** Whether the attempt has timed out, or was given up. */
  public boolean hasStruck() {
    return struck;
  }

  public boolean hasTimedOut() {
    return struck && !givenUp;
  }

  /** Stops the attempt as its time-out would, because another stands for the job. */
  public void giveUp() {
    Runnable action;
    synchronized (this) {
      givenUp = givenUp || !struck;
      action = strike();
    }
    if (action != null) {
      action.run();
    }
  }

  /** Stops the time for good, and returns the running time. No time-out strikes afterwards. */
  long stop() {
    if (this == OFF) {
      return 0;
    }
    synchronized (this) {
      pause();
      thread = null;
      afterStrike = null;
      return spent;
    }
  }

  void pause() {
    if (this == OFF) {
      return;
    }
    synchronized (this) {
      if (stops++ == 0) {
        spent += clock.nanoTime() - since;
        cancelAlarm();
      }
    }
  }

  void resume() {
    if (this == OFF) {
      return;
    }
    synchronized (this) {
      if (--stops == 0) {
        since = clock.nanoTime();
        setAlarm(limit - spent);
      }
    }
  }

  public synchronized long runningNanos() {
    return spentAt(clock.nanoTime());
  }

  @GuardedBy("this")
  private long spentAt(long now) {
    return stops > 0 ? spent : spent + now - since;
  }

  /** A time-out that falls due in a write waits for its end. Writes nest, and may hold pauses. */
  synchronized void beginWrite() {
    if (writes++ == 0) {
      writeBegan = clock.nanoTime();
      spentBeforeWrite = spentAt(writeBegan);
    }
  }

  void endWrite() {
    Runnable action = null;
    synchronized (this) {
      if (--writes > 0) {
        return;
      }
      long now = clock.nanoTime();
      boolean stalled = now - writeBegan >= STALL_NANOS;
      if (stalled) {
        spent = spentBeforeWrite;
        since = now;
      }
      if ((stalled || dueInWrite) && stops == 0) {
        cancelAlarm();
        // A new alarm might find a job that prints without end in a write every time.
        if (spentAt(now) >= limit) {
          action = strike();
        } else {
          setAlarm(limit - spentAt(now));
        }
      }
      dueInWrite = false;
    }
    if (action != null) {
      action.run();
    }
  }

  @GuardedBy("this")
  private void setAlarm(long delay) {
    if (hasLimit() && !struck) {
      int number = ++alarmsSet;
      alarm = clock.schedule(delay, () -> expire(number));
    }
  }

  @GuardedBy("this")
  private void cancelAlarm() {
    if (alarm != null) {
      alarm.cancel();
      alarm = null;
    }
  }

  private void expire(int number) {
    Runnable action = null;
    synchronized (this) {
      if (alarm != null && number == alarmsSet) {
        dueInWrite = writes > 0;
        action = dueInWrite ? null : strike();
      }
    }
    if (action != null) {
      action.run();
    }
  }

  /** Returns what is left to do, outside the lock. */
  @GuardedBy("this")
  private @Nullable Runnable strike() {
    if (struck) {
      return null;
    }
    if (thread != null) {
      thread.interrupt();
    }
    struck = true;
    return afterStrike;
  }
}
