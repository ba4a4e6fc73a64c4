package dev.inturn.engine.base;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.TreeSet;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * One platform thread, the timer, hands the alarms that are due to the {@link SharedThreads}, and
 * does nothing else. It ends soon after the last alarm. It is no {@code
 * ScheduledThreadPoolExecutor}, whose thread allocates in order to wait: a full heap would kill it,
 * and the alarms of every run with it.
 */
final class Timer {
  /** How long the thread waits for another alarm. It also looks up this often while it has one. */
  private static final long IDLE_NANOS = 250_000_000;

  /** The alarms of some threads. With one lock for all alarms, workers would queue for it. */
  private static final class Stripe {
    @GuardedBy("this")
    private final TreeSet<Pending> pending = new TreeSet<>();

    @GuardedBy("this")
    private long added;

    synchronized Pending add(long at, Runnable action) {
      Pending alarm = new Pending(this, at, ++added, action);
      pending.add(alarm);
      return alarm;
    }

    synchronized boolean remove(Pending alarm) {
      return pending.remove(alarm);
    }

    synchronized @Nullable Pending first() {
      return pending.isEmpty() ? null : pending.first();
    }
  }

  private static final class Pending extends SharedThreads.Task
      implements Clock.Alarm, Comparable<Pending> {
    private final Stripe stripe;
    private final long at;
    private final long number;

    Pending(Stripe stripe, long at, long number, Runnable action) {
      super(action);
      this.stripe = stripe;
      this.at = at;
      this.number = number;
    }

    @Override
    public int compareTo(Pending other) {
      return at != other.at ? Long.signum(at - other.at) : Long.compare(number, other.number);
    }

    @Override
    public void cancel() {
      stripe.remove(this);
    }
  }

  private final Stripe[] stripes = new Stripe[32];

  /** Written under the lock. */
  private volatile @Nullable Thread thread;

  /** When the thread next looks at the alarms without being woken. */
  private volatile long wakesAt;

  Timer() {
    for (int i = 0; i < stripes.length; i++) {
      stripes[i] = new Stripe();
    }
  }

  Clock.Alarm schedule(long delayNanos, Runnable action) {
    Stripe stripe = stripes[System.identityHashCode(Thread.currentThread()) % stripes.length];
    Pending alarm = stripe.add(System.nanoTime() + delayNanos, action);
    Thread timer = thread;
    if (timer == null) {
      startThread(alarm);
    } else if (alarm.at - wakesAt < 0) {
      LockSupport.unpark(timer);
    }
    return alarm;
  }

  private synchronized void startThread(Pending alarm) {
    try {
      if (thread == null) {
        SharedThreads.INSTANCE.standBy(true);
        Thread fresh = Threads.shared("inturn-timer", this::watchAlarms);
        fresh.start();
        thread = fresh;
      }
      LockSupport.unpark(thread);
    } catch (Throwable t) {
      SharedThreads.INSTANCE.standBy(false);
      alarm.cancel();
      throw t;
    }
  }

  private void watchAlarms() {
    for (boolean wasIdle = false; ; ) {
      long now = System.nanoTime();
      // An alarm that is set during the search is either found, or sees this and unparks.
      wakesAt = now + IDLE_NANOS;
      Pending next = earliest();
      if (next != null && next.at - now <= 0) {
        if (next.stripe.remove(next)) {
          SharedThreads.INSTANCE.enqueue(next);
        }
        continue;
      }
      if (next == null && wasIdle && tryEnd()) {
        return;
      }
      wasIdle = next == null;
      long wait = next == null ? IDLE_NANOS : Math.min(IDLE_NANOS, next.at - now);
      next = null;
      wakesAt = now + wait;
      boolean unused = Thread.interrupted();
      LockSupport.parkNanos(this, wait);
    }
  }

  private @Nullable Pending earliest() {
    Pending earliest = null;
    for (Stripe stripe : stripes) {
      Pending first = stripe.first();
      earliest =
          first != null && (earliest == null || first.at - earliest.at < 0) ? first : earliest;
    }
    return earliest;
  }

  /** An alarm that is set meanwhile is either found here, or starts another thread. */
  private synchronized boolean tryEnd() {
    thread = null;
    if (earliest() != null) {
      thread = Thread.currentThread();
      return false;
    }
    SharedThreads.INSTANCE.standBy(false);
    return true;
  }
}
