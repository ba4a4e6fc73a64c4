package dev.inturn.engine;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** The running time of one attempt, and the time-out that strikes it. */
final class Stopwatch {
  /** A write that takes this long has waited for its reader, which is not the job's doing. */
  private static final long STALL_NANOS = MILLISECONDS.toNanos(10);

  private final Clock clock;
  private final long limit;

  // Owned by the job's thread, and then by whoever completes its stage.
  private long startedAt;
  private long pausedNanos;

  // Guarded by this, so that no time-out strikes after the attempt has ended.
  private Clock.@Nullable Alarm alarm;
  private int alarmsSet;
  private @Nullable Thread thread;
  private @Nullable Runnable cancelStage;
  private int writes;
  private boolean dueInWrite;
  private boolean struck;

  Stopwatch(Clock clock, @Nullable Duration timeout) {
    this.clock = clock;
    this.limit = timeout == null ? Settings.UNBOUNDED : Clock.nanos(timeout);
  }

  private boolean hasLimit() {
    return limit != Settings.UNBOUNDED;
  }

  /** Starts the time, and aims the time-out at the current thread. */
  void start() {
    startedAt = clock.nanoTime();
    if (hasLimit()) {
      synchronized (this) {
        thread = Thread.currentThread();
        setAlarm();
      }
    }
  }

  synchronized void spareThread() {
    thread = null;
  }

  /** Aims the time-out at a stage. Returns whether it has struck already. */
  synchronized boolean aimAt(Runnable cancel) {
    cancelStage = cancel;
    return struck;
  }

  long runningNanos(long now) {
    return now - startedAt - pausedNanos;
  }

  synchronized boolean hasStruck() {
    return struck;
  }

  /** Returns whether the time-out had struck. */
  synchronized boolean cancelAlarm() {
    if (alarm != null) {
      alarm.cancel();
      alarm = null;
    }
    return struck;
  }

  /** Stops the time until the loan is closed. */
  Loan pause() {
    long since = clock.nanoTime();
    cancelAlarm();
    return () -> {
      pausedNanos += clock.nanoTime() - since;
      setAlarm();
    };
  }

  /** See {@link Loan#whileWriting}. Writes nest, and may hold pauses. */
  Loan write() {
    if (!hasLimit()) {
      return Loan.NONE;
    }
    long since = clock.nanoTime();
    long pausedBefore = pausedNanos;
    synchronized (this) {
      writes++;
    }
    return () -> endWrite(clock.nanoTime() - since, pausedBefore);
  }

  private synchronized void endWrite(long took, long pausedBefore) {
    if (--writes > 0) {
      return;
    }
    if (took >= STALL_NANOS) {
      pausedNanos = pausedBefore + took;
    } else if (!dueInWrite) {
      return;
    }
    dueInWrite = false;
    cancelAlarm();
    // A new alarm might find a job that prints without end in a write every time.
    if (runningNanos(clock.nanoTime()) >= limit) {
      strike();
    } else {
      setAlarm();
    }
  }

  private synchronized void setAlarm() {
    if (hasLimit() && !struck) {
      int number = ++alarmsSet;
      alarm = clock.schedule(limit - runningNanos(clock.nanoTime()), () -> expire(number));
    }
  }

  private void expire(int number) {
    Runnable cancel;
    synchronized (this) {
      if (alarm == null || number != alarmsSet) {
        return;
      } else if (writes > 0) {
        dueInWrite = true;
        return;
      }
      strike();
      cancel = cancelStage;
    }
    if (cancel != null) {
      cancel.run();
    }
  }

  private void strike() {
    boolean first = !struck;
    struck = true;
    if (first && thread != null) {
      thread.interrupt();
    }
  }
}
