package dev.inturn.engine.base;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The threads that wait for one kind of change. Unlike a {@code Condition}, it needs no lock around
 * the change and allocates nothing to wake, nor for its first waiter, so it works on a full heap.
 * Unlike {@code Object.wait}, it never pins a virtual thread.
 *
 * <p>The change must be a volatile write, or be made under a lock that the waiter's condition
 * takes.
 */
public final class WaitSet {
  /** A thread's place in the set. */
  public static final class Waiter extends Chain.Link<Waiter> {
    private final Thread thread = Thread.currentThread();
  }

  @GuardedBy("this")
  private @Nullable Thread first;

  @GuardedBy("this")
  private @Nullable Chain<Waiter> others;

  private volatile boolean occupied;

  /** Adds the current thread, and returns what to give to {@link #remove}. */
  public synchronized @Nullable Waiter add() {
    Waiter waiter = null;
    if (first == null) {
      first = Thread.currentThread();
    } else {
      others = others == null ? new Chain<>() : others;
      waiter = new Waiter();
      others.add(waiter);
    }
    occupied = true;
    return waiter;
  }

  public synchronized void remove(@Nullable Waiter waiter) {
    if (waiter == null) {
      first = null;
    } else if (others != null) {
      others.remove(waiter);
    }
    occupied = first != null || (others != null && !others.isEmpty());
  }

  public boolean isOccupied() {
    return occupied;
  }

  public void wakeAll() {
    if (occupied) {
      unparkAll();
    }
  }

  private synchronized void unparkAll() {
    unpark(first);
    if (others != null) {
      for (Waiter waiter = others.first(); waiter != null; waiter = others.after(waiter)) {
        unpark(waiter.thread);
      }
    }
  }

  /** A thread that woke itself would return from its next park at once, and might spin. */
  private static void unpark(@Nullable Thread thread) {
    if (thread != Thread.currentThread()) {
      LockSupport.unpark(thread);
    }
  }

  public void await(BooleanSupplier condition) throws InterruptedException {
    Waiter waiter = add();
    try {
      Parking.until(condition);
    } finally {
      remove(waiter);
    }
  }
}
