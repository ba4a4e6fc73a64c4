package dev.inturn.engine;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The inside of a {@code Limiter}: permits handed out first come, first served. The permit of a
 * rate is never given back; it falls free one period after it was taken.
 */
public final class Permits {
  /**
   * The order in which every job takes its permits, which rules out a circular wait. Rates come
   * last, so that a start is counted when it happens.
   */
  public static final Comparator<Permits> LOCK_ORDER =
      Comparator.comparing(Permits::isRate).thenComparingLong(permits -> permits.id);

  private static final AtomicLong IDS = new AtomicLong();

  private final long id = IDS.incrementAndGet();
  private final long periodNanos;
  private final Clock clock;
  private final ReentrantLock lock = new ReentrantLock();

  // All guarded by lock. A waiter has its permit once it is no longer in its queue.
  private final Set<Condition> newcomers = new LinkedHashSet<>();
  private final Set<Condition> lenders = new LinkedHashSet<>();
  private final ArrayDeque<Long> startTimes = new ArrayDeque<>();
  private int size;
  private int taken;
  private Clock.@Nullable Alarm alarm;

  /** Makes a rate if {@code periodNanos} is positive. */
  public Permits(int size, long periodNanos, Clock clock) {
    this.size = size;
    this.periodNanos = periodNanos;
    this.clock = clock;
  }

  private boolean isRate() {
    return periodNanos > 0;
  }

  public int size() {
    lock.lock();
    try {
      return size;
    } finally {
      lock.unlock();
    }
  }

  public int available() {
    lock.lock();
    try {
      serve();
      return Math.max(0, size - taken);
    } finally {
      lock.unlock();
    }
  }

  public void resize(int newSize) {
    lock.lock();
    try {
      size = newSize;
      serve();
    } finally {
      lock.unlock();
    }
  }

  boolean tryAcquire() {
    lock.lock();
    try {
      serve();
      if (taken >= size) {
        return false;
      }
      take();
      return true;
    } finally {
      lock.unlock();
    }
  }

  void acquire() throws InterruptedException {
    await(newcomers);
  }

  /**
   * Takes back a lent permit, ahead of jobs that have not started. A cancelled or interrupted job
   * overdraws rather than waits, so that cancelling it never depends on another run.
   */
  void reclaim(boolean cancelled) {
    if (isRate()) {
      return;
    }
    if (!cancelled) {
      try {
        await(lenders);
        return;
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
    lock.lock();
    try {
      take();
    } finally {
      lock.unlock();
    }
  }

  void release() {
    if (isRate()) {
      return;
    }
    lock.lock();
    try {
      taken--;
      serve();
    } finally {
      lock.unlock();
    }
  }

  private void await(Set<Condition> queue) throws InterruptedException {
    Condition waiter = lock.newCondition();
    lock.lock();
    try {
      queue.add(waiter);
      serve();
      while (queue.contains(waiter)) {
        waiter.await();
      }
    } catch (InterruptedException e) {
      if (queue.contains(waiter)) {
        throw e;
      }
      Thread.currentThread().interrupt();
    } finally {
      if (queue.remove(waiter)) {
        serve();
      }
      lock.unlock();
    }
  }

  private void take() {
    taken++;
    if (isRate()) {
      startTimes.add(clock.nanoTime());
    }
  }

  /** Hands out what is free. Afterwards there is a free permit or a waiter, never both. */
  private void serve() {
    while (!startTimes.isEmpty() && untilOldestFallsFree() <= 0) {
      startTimes.remove();
      taken--;
    }
    while (taken < size && !(lenders.isEmpty() && newcomers.isEmpty())) {
      Iterator<Condition> queue = (lenders.isEmpty() ? newcomers : lenders).iterator();
      queue.next().signal();
      queue.remove();
      take();
    }
    if (newcomers.isEmpty() || startTimes.isEmpty()) {
      cancelAlarm();
    } else if (alarm == null) {
      alarm = clock.schedule(untilOldestFallsFree(), this::ring);
    }
  }

  private long untilOldestFallsFree() {
    return startTimes.element() + periodNanos - clock.nanoTime();
  }

  private void ring() {
    lock.lock();
    try {
      cancelAlarm();
      serve();
    } finally {
      lock.unlock();
    }
  }

  private void cancelAlarm() {
    if (alarm != null) {
      alarm.cancel();
      alarm = null;
    }
  }
}
