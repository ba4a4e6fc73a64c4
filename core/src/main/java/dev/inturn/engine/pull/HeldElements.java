package dev.inturn.engine.pull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.limit.WeightBudget;
import java.util.PriorityQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Counts the elements that a run holds, and keeps the jobs that pause because they are too many.
 * Only the oldest of those is woken, and it wakes the next.
 */
final class HeldElements {
  private record Paused(long index, Thread thread, BooleanSupplier mayGoOn)
      implements Comparable<Paused> {
    @Override
    public int compareTo(Paused other) {
      return Long.compare(index, other.index);
    }
  }

  private final long limit;
  private final WeightBudget weight;
  private final AtomicLong count = new AtomicLong();

  @GuardedBy("this")
  private final PriorityQueue<Paused> paused = new PriorityQueue<>();

  /** Mirrors the queue, for reading without the lock. */
  private volatile @Nullable Paused oldest;

  HeldElements(long limit, WeightBudget weight) {
    this.limit = limit;
    this.weight = weight;
  }

  void add(long itsWeight) {
    if (itsWeight > 0) {
      weight.add(itsWeight);
    }
    count.incrementAndGet();
  }

  void remove(Elements<?> elements) {
    for (int i = 0; i < elements.weights.size(); i++) {
      weight.remove(elements.weights.get(i));
    }
    count.addAndGet(-elements.values.size());
    wakeOldest();
  }

  boolean hasRoom() {
    return count.get() < limit && !weight.isSpent();
  }

  /**
   * A job that passed an older one would take its room, and the consumer would wait for that one.
   */
  boolean isNext(long index) {
    Paused first = oldest;
    return first == null || first.index() >= index;
  }

  /** Whether the oldest job, which has this many elements undelivered, may give out another. */
  boolean hasRoomForHead(long undelivered) {
    return undelivered == 0 || (undelivered < limit && !weight.isSpent());
  }

  /** Returns whether the thread was interrupted meanwhile, which does not end the pause. */
  boolean pause(long index, BooleanSupplier mayGoOn) {
    Paused self = new Paused(index, Thread.currentThread(), mayGoOn);
    change(self, true);
    boolean interrupted = false;
    try {
      while (!mayGoOn.getAsBoolean()) {
        LockSupport.park(this);
        interrupted |= Thread.interrupted();
      }
      return interrupted;
    } finally {
      change(self, false);
      wakeOldest();
    }
  }

  private synchronized void change(Paused job, boolean pauses) {
    boolean unused = pauses ? paused.add(job) : paused.remove(job);
    oldest = paused.peek();
  }

  /** Called after anything that may let a paused job go on. */
  void wakeOldest() {
    Paused job = oldest;
    if (job != null && job.mayGoOn().getAsBoolean()) {
      LockSupport.unpark(job.thread());
    }
  }
}
