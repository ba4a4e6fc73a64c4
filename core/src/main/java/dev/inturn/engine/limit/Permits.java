package dev.inturn.engine.limit;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Chain;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.base.Parking;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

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

  final Clock clock;

  /** Jobs that have lent their permit and want it back. They come before the newcomers. */
  @GuardedBy("this")
  private final Chain<Waiter> lenders = new Chain<>();

  @GuardedBy("this")
  private final Chain<Waiter> newcomers = new Chain<>();

  @GuardedBy("this")
  private int size;

  /** Negative while the limit is exceeded. */
  private final AtomicInteger free;

  /** Whether anyone waits, or a pause lasts. Only then do taking and giving back need the lock. */
  private volatile boolean queued;

  @GuardedBy("this")
  private Clock.@Nullable Alarm pause;

  @GuardedBy("this")
  private long pausedUntil;

  public Permits(int size, Clock clock) {
    this.clock = clock;
    this.size = size;
    this.free = new AtomicInteger(size);
  }

  public final synchronized int size() {
    return size;
  }

  public final synchronized int available() {
    serve();
    return pause != null ? 0 : Math.max(0, free.get());
  }

  public synchronized void resize(int newSize) {
    free.addAndGet(newSize - size);
    size = newSize;
    serve();
  }

  /** Lets no job start for this long, or for as long as an earlier pause has left. */
  public final synchronized void pause(long nanos) {
    long until = clock.nanoTime() + nanos;
    if (nanos > 0 && (pause == null || until - pausedUntil > 0)) {
      if (pause != null) {
        pause.cancel();
      }
      pause = clock.schedule(nanos, () -> endPause(until));
      pausedUntil = until;
      queued = true;
    }
  }

  private synchronized void endPause(long until) {
    if (until == pausedUntil) {
      pause = null;
      serve();
    }
  }

  /** How many permits are taken. */
  final synchronized int taken() {
    return size - free.get();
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
    Chain<Waiter> queue = nextQueue();
    for (Waiter next = queue.first(); next != null && takeFree(); next = queue.first()) {
      queue.remove(next);
      next.served = true;
      if (next.thread != Thread.currentThread()) {
        LockSupport.unpark(next.thread);
      }
      queue = nextQueue();
    }
    queued = pause != null || !queue.isEmpty();
    served(pause == null && !newcomers.isEmpty());
  }

  /** A pause holds back only the jobs that have not started. */
  @GuardedBy("this")
  private Chain<Waiter> nextQueue() {
    return lenders.isEmpty() && pause == null ? newcomers : lenders;
  }
}
