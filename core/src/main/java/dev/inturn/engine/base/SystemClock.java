package dev.inturn.engine.base;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.TreeSet;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Real time. Alarms ring on one platform thread, which busy virtual threads cannot starve, and
 * which ends soon after the last alarm. It is no {@code ScheduledThreadPoolExecutor}, whose thread
 * allocates in order to wait: a full heap would kill it, and the alarms of every run with it.
 */
public final class SystemClock implements Clock {
  public static final SystemClock INSTANCE = new SystemClock();

  /** How long the thread waits for another alarm. It also looks up this often while it has one. */
  private static final long IDLE_NANOS = MILLISECONDS.toNanos(250);

  private final class Pending implements Alarm, Comparable<Pending> {
    final long at;
    final long number;
    final Runnable action;

    Pending(long at, long number, Runnable action) {
      this.at = at;
      this.number = number;
      this.action = action;
    }

    @Override
    public int compareTo(Pending other) {
      return at != other.at ? Long.signum(at - other.at) : Long.compare(number, other.number);
    }

    @Override
    public void cancel() {
      synchronized (SystemClock.this) {
        pending.remove(this);
      }
    }
  }

  @GuardedBy("this")
  private final TreeSet<Pending> pending = new TreeSet<>();

  @GuardedBy("this")
  private @Nullable Thread thread;

  @GuardedBy("this")
  private long scheduled;

  /** When the thread next looks at the alarms without being woken. */
  @GuardedBy("this")
  private long wakesAt;

  private SystemClock() {}

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }

  @Override
  public synchronized Alarm schedule(long delayNanos, Runnable action) {
    Pending alarm = new Pending(nanoTime() + delayNanos, ++scheduled, action);
    if (thread == null) {
      Thread fresh = Threads.shared("inturn-timer", this::ringAlarms);
      fresh.start();
      thread = fresh;
    } else if (alarm.at - wakesAt < 0) {
      wakesAt = alarm.at;
      LockSupport.unpark(thread);
    }
    pending.add(alarm);
    return alarm;
  }

  private void ringAlarms() {
    long seen = 0;
    while (true) {
      Pending due = null;
      long wait;
      synchronized (this) {
        long now = nanoTime();
        if (pending.isEmpty() && seen == scheduled && now - wakesAt >= 0) {
          thread = null;
          return;
        }
        seen = scheduled;
        wait = pending.isEmpty() ? IDLE_NANOS : Math.min(IDLE_NANOS, pending.first().at - now);
        wakesAt = now + (wait > 0 ? wait : IDLE_NANOS);
        if (wait <= 0) {
          due = pending.first();
          pending.remove(due);
        }
      }
      if (due == null) {
        boolean unused = Thread.interrupted();
        LockSupport.parkNanos(this, wait);
      } else {
        ring(due);
      }
    }
  }

  private static void ring(Pending alarm) {
    try {
      alarm.action.run();
    } catch (Throwable ignored) {
      // An action reports its own failure. Whatever is left must not end the other alarms.
    }
  }
}
