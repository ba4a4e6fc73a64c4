package dev.inturn.engine.limit;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Chain;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.base.Parking;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * The inside of a {@code Limiter}: a fair semaphore. A free permit goes straight to the first
 * waiter, so there is a free permit or a waiter, never both. Jobs take permits through a {@link
 * PermitSet}.
 */
public class Permits {
  private static final AtomicLong IDS = new AtomicLong();

  private static final class Waiter extends Chain.Link<Waiter> {
    final Thread thread = Thread.currentThread();
    volatile boolean served;
  }

  /** Orders the limiters of a job. */
  final long id = IDS.incrementAndGet();

  /** Jobs that have lent their permit and want it back. They come before the newcomers. */
  @GuardedBy("this")
  private final Chain<Waiter> lenders = new Chain<>();

  @GuardedBy("this")
  private final Chain<Waiter> newcomers = new Chain<>();

  @GuardedBy("this")
  private int size;

  /** Negative while the limit is exceeded. */
  private final AtomicInteger free;

  /** Whether anyone waits. Only then do taking and giving back need the lock. */
  private volatile boolean queued;

  public Permits(int size) {
    this.size = size;
    this.free = new AtomicInteger(size);
  }

  public final synchronized int size() {
    return size;
  }

  public final synchronized int available() {
    serve();
    return Math.max(0, free.get());
  }

  public final synchronized void resize(int newSize) {
    free.addAndGet(newSize - size);
    size = newSize;
    serve();
  }

  /** Whether a job keeps its permit until it ends, and then gives it back. */
  boolean isHeldByJob() {
    return true;
  }

  /** Called when a job starts with a permit that it has taken. */
  void jobStarts() {}

  /** Returns how many permits have fallen free without being given back. */
  @GuardedBy("this")
  int expire() {
    return 0;
  }

  /** Called after permits were handed out. */
  @GuardedBy("this")
  void served(boolean someoneWaits) {}

  final boolean tryTake() {
    if (!queued && takeFree()) {
      return true;
    }
    synchronized (this) {
      serve();
      return !queued && takeFree();
    }
  }

  private boolean takeFree() {
    for (int now = free.get(); now > 0; now = free.get()) {
      if (free.compareAndSet(now, now - 1)) {
        return true;
      }
    }
    return false;
  }

  /** Takes a permit although none may be free. */
  final void overdraw() {
    free.decrementAndGet();
  }

  final void giveBack() {
    free.incrementAndGet();
    if (queued) {
      synchronized (this) {
        serve();
      }
    }
  }

  /**
   * Queues for a permit. Returns false, without one, once the time is up, the thread's interrupt
   * flag is set or {@code giveUp} holds. Whoever makes that hold must unpark the thread.
   */
  final boolean take(boolean asLender, BooleanSupplier giveUp, long nanos) {
    Waiter waiter = new Waiter();
    long deadline = nanos == Limits.UNBOUNDED ? 0 : System.nanoTime() + nanos;
    try {
      synchronized (this) {
        (asLender ? lenders : newcomers).add(waiter);
        queued = true;
        serve();
      }
      long left = nanos;
      while (!waiter.served && left > 0 && !waiter.thread.isInterrupted()) {
        if (giveUp.getAsBoolean()) {
          break;
        }
        Parking.once(this, left);
        left = nanos == Limits.UNBOUNDED ? nanos : deadline - System.nanoTime();
      }
    } finally {
      if (!waiter.served) {
        leaveQueue(waiter);
      }
    }
    return waiter.served;
  }

  private synchronized void leaveQueue(Waiter waiter) {
    if (lenders.remove(waiter) || newcomers.remove(waiter)) {
      serve();
    }
  }

  @GuardedBy("this")
  final void serve() {
    free.addAndGet(expire());
    Chain<Waiter> queue = lenders.isEmpty() ? newcomers : lenders;
    for (Waiter next = queue.first(); next != null && takeFree(); next = queue.first()) {
      queue.remove(next);
      next.served = true;
      if (next.thread != Thread.currentThread()) {
        LockSupport.unpark(next.thread);
      }
      queue = lenders.isEmpty() ? newcomers : lenders;
    }
    queued = !queue.isEmpty();
    served(!newcomers.isEmpty());
  }
}
