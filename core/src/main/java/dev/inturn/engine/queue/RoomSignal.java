package dev.inturn.engine.queue;

import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Lets the producer sleep until there is room for more inputs and the workers are running low. So
 * it is woken once for many inputs, and yet before a slot falls idle.
 *
 * <p>Workers watch only for the claim at which they run low, and the consumer only for the flag
 * that says so. Neither reads the other's count, a cache miss, for most jobs.
 */
public final class RoomSignal {
  private static final AtomicLongFieldUpdater<RoomSignal> LOW_AT =
      AtomicLongFieldUpdater.newUpdater(RoomSignal.class, "lowAt");
  private static final AtomicReferenceFieldUpdater<RoomSignal, @Nullable Thread> SLEEPER =
      AtomicReferenceFieldUpdater.newUpdater(RoomSignal.class, Thread.class, "sleeper");
  private static final long NEVER = Long.MAX_VALUE;

  private final Window<?> window;
  private final long span;
  private final boolean windowless;

  private volatile @Nullable Thread sleeper;
  private volatile long sleeperTook;

  /** The number of claims at which the workers run low. */
  private volatile long lowAt = NEVER;

  private volatile boolean low;

  /** If {@code windowless}, the span limits the inputs that wait to start, not to be delivered. */
  public RoomSignal(Window<?> window, long span, boolean windowless) {
    this.window = window;
    this.span = span;
    this.windowless = windowless;
  }

  /** How many inputs may have been taken by now. */
  public long limit() {
    return span + (windowless ? window.claimed() : window.released());
  }

  /** Returns whether a producer that has taken this many may sleep. If so, it will be woken. */
  public boolean prepareToSleep(long taken) {
    low = false;
    sleeperTook = taken;
    sleeper = Thread.currentThread();
    long at = Math.max(window.added() - span / 2, windowless ? taken - span + 1 : 0);
    lowAt = at;
    if (window.claimed() >= at) {
      low = true;
    }
    return !low || limit() <= taken;
  }

  public boolean hasSleeper() {
    return sleeper != null;
  }

  public void stopSleeping() {
    sleeper = null;
    lowAt = NEVER;
    low = false;
  }

  /** Called by a worker that has claimed this index. */
  public void claimed(long index) {
    long at = lowAt;
    if (index + 1 >= at && LOW_AT.compareAndSet(this, at, NEVER)) {
      low = true;
      wakeIfRoom();
    }
  }

  /** Called by the consumer after it has ended a turn. */
  public void released() {
    if (low) {
      wakeIfRoom();
    }
  }

  private void wakeIfRoom() {
    Thread thread = sleeper;
    if (thread != null && limit() > sleeperTook && SLEEPER.compareAndSet(this, thread, null)) {
      LockSupport.unpark(thread);
    }
  }
}
