package dev.inturn.engine.scope;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.base.SystemClock;
import org.jspecify.annotations.Nullable;

/**
 * The running time of one attempt, and the time-out that strikes it. Any thread may stop it. The
 * interrupt is sent under the lock and can block, so other jobs use only what takes no lock.
 */
public final class AttemptTimer {
  /** A write that takes this long has waited for its reader, which is not the job's doing. */
  private static final long STALL_NANOS = MILLISECONDS.toNanos(10);

  private static final long RUNNING = -1;

  /** For an attempt that has no time-out, and whose running time nobody asks for. */
  public static final AttemptTimer OFF =
      new AttemptTimer(SystemClock.INSTANCE, Limits.UNBOUNDED, false, new UnrecordedTimeouts());

  final boolean interrupts;
  private final Clock clock;
  private final long limit;
  private final UnrecordedTimeouts timeouts;

  /** The running time while it stands still, and otherwise {@link #RUNNING}. */
  private volatile long spent;

  /** While the time runs, the moment at which it would have been 0. */
  private volatile long origin;

  private volatile boolean struck;
  private volatile boolean givenUp;
  private volatile boolean slow;

  // The rest is guarded by the lock. The time runs while there are no stops.
  private int stops = 1;
  private int writes;
  private long writeBegan;
  private long spentBeforeWrite;
  private boolean dueInWrite;
  private Clock.@Nullable Alarm alarm;
  private int alarmsSet;
  private @Nullable Thread thread;
  private @Nullable Runnable afterStrike;
  private long slowAfter;
  private @Nullable Runnable whenSlow;
  private Clock.@Nullable Alarm slowAlarm;

  /** The limit is {@link Limits#UNBOUNDED} for no time-out. */
  public AttemptTimer(Clock clock, long limit, boolean interrupts, UnrecordedTimeouts timeouts) {
    this.clock = clock;
    this.limit = limit;
    this.interrupts = interrupts;
    this.timeouts = timeouts;
  }

  boolean hasLimit() {
    return limit != Limits.UNBOUNDED;
  }

  /** Sets what is done, once, when the attempt has run for this long. Called before the start. */
  public synchronized void whenSlow(long nanos, Runnable action) {
    slowAfter = nanos;
    whenSlow = action;
  }

  public boolean wasSlow() {
    return slow;
  }

  /** Starts the time, and aims the time-out at the current thread. */
  public void start(Runnable onStrike) {
    if (this != OFF) {
      synchronized (this) {
        thread = interrupts ? Thread.currentThread() : null;
        afterStrike = onStrike;
        if (struck && thread != null) {
          thread.interrupt();
        }
        resume();
      }
    }
  }

  public void spareThread() {
    if (this != OFF) {
      synchronized (this) {
        thread = null;
      }
    }
  }

  /** Gives the time-out another action. Returns whether it has struck already. */
  public boolean aimAt(Runnable onStrike) {
    if (this != OFF) {
      synchronized (this) {
        afterStrike = onStrike;
      }
    }
    return struck;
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
    run(strike(true));
  }

  /** Stops the time for good, and returns the running time. No time-out strikes afterwards. */
  long stop() {
    if (this != OFF) {
      synchronized (this) {
        pause();
        thread = null;
        afterStrike = null;
      }
    }
    return spent;
  }

  /** Called once, when the attempt's failure has been recorded if it is to be. */
  void end() {
    if (spent == RUNNING) {
      stop();
    }
    if (interrupts && hasTimedOut()) {
      timeouts.add(-1);
    }
  }

  void pause() {
    if (this != OFF) {
      synchronized (this) {
        if (stops++ == 0) {
          spent = runningNanos();
          cancelAlarms();
        }
      }
    }
  }

  void resume() {
    if (this != OFF) {
      synchronized (this) {
        if (--stops == 0) {
          runFrom(spent);
        }
      }
    }
  }

  public long runningNanos() {
    long standing = spent;
    return standing != RUNNING ? standing : clock.nanoTime() - origin;
  }

  private void runFrom(long nanos) {
    origin = clock.nanoTime() - nanos;
    spent = RUNNING;
    int number = ++alarmsSet;
    if (hasLimit() && !struck) {
      alarm = clock.schedule(limit - nanos, () -> run(expire(number)));
    }
    if (whenSlow != null) {
      slowAlarm = clock.schedule(slowAfter - nanos, () -> run(becomeSlow()));
    }
  }

  private void cancelAlarms() {
    alarmsSet++;
    if (alarm != null) {
      alarm.cancel();
    }
    if (slowAlarm != null) {
      slowAlarm.cancel();
    }
  }

  /** A time-out that falls due in a write waits for its end. Writes nest, and may hold pauses. */
  synchronized void beginWrite() {
    if (writes++ == 0) {
      writeBegan = clock.nanoTime();
      spentBeforeWrite = runningNanos();
    }
  }

  void endWrite() {
    run(finishWrite());
  }

  private synchronized @Nullable Runnable finishWrite() {
    if (--writes > 0) {
      return null;
    }
    boolean stalled = clock.nanoTime() - writeBegan >= STALL_NANOS;
    boolean needsNewAlarm = stalled || dueInWrite;
    long nanos = stalled ? spentBeforeWrite : runningNanos();
    dueInWrite = false;
    if (stops > 0) {
      spent = nanos;
    } else if (needsNewAlarm) {
      cancelAlarms();
      runFrom(nanos);
      // The new alarm might find a job that prints without end in a write every time.
      return nanos >= limit ? strike(false) : null;
    }
    return null;
  }

  private synchronized @Nullable Runnable becomeSlow() {
    Runnable action = whenSlow;
    whenSlow = null;
    slow = true;
    return action;
  }

  private synchronized @Nullable Runnable expire(int number) {
    if (number != alarmsSet) {
      return null;
    }
    dueInWrite = writes > 0;
    return dueInWrite ? null : strike(false);
  }

  /** Returns what is left to do, outside the lock. */
  private synchronized @Nullable Runnable strike(boolean givesUp) {
    if (struck) {
      return null;
    }
    givenUp = givesUp;
    timeouts.add(interrupts && !givesUp ? 1 : 0);
    if (thread != null) {
      thread.interrupt();
    }
    struck = true;
    return afterStrike;
  }

  private static void run(@Nullable Runnable action) {
    if (action != null) {
      action.run();
    }
  }
}
