package dev.inturn.engine.pull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.limit.WeightBudget;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Counts the elements that a run holds, and keeps the jobs that pause because they are too many.
 * They go on oldest first in input order, and take turns in completion order. Only the first is
 * woken, and it wakes the next.
 */
final class HeldElements {
  private record Paused(long rank, long arrival, Thread thread, BooleanSupplier exempt)
      implements Comparable<Paused> {
    @Override
    public int compareTo(Paused other) {
      return rank != other.rank
          ? Long.compare(rank, other.rank)
          : Long.compare(arrival, other.arrival);
    }
  }

  private final long limit;
  private final WeightBudget weight;
  private final AtomicLong count = new AtomicLong();
  private final AtomicLong arrivals = new AtomicLong();

  @GuardedBy("this")
  private final TreeSet<Paused> paused = new TreeSet<>();

  /** The first of the paused jobs, for reading without the lock. */
  private volatile @Nullable Paused first;

  HeldElements(long limit, WeightBudget weight) {
    this.limit = limit;
    this.weight = weight;
  }

  /** A full fence. */
  void countOne() {
    count.incrementAndGet();
  }

  void remove(Elements<?> elements) {
    for (int i = 0; i < elements.weights.size(); i++) {
      weight.remove(elements.weights.get(i));
    }
    count.addAndGet(-elements.values.size());
    wakeFirst();
  }

  boolean hasRoom() {
    return count.get() < limit && !weight.isSpent();
  }

  /** Whether a job that started now would soon have to pause. */
  boolean isCrowded() {
    return first != null || count.get() >= limit - limit / 16;
  }

  boolean isHalfFull() {
    return count.get() >= limit / 2;
  }

  boolean isPausedBefore(long rank) {
    Paused job = first;
    return job != null && job.rank < rank;
  }

  /** Whether the oldest job, which has this many elements undelivered, may give out another. */
  boolean hasRoomForHead(long undelivered) {
    return undelivered == 0 || (undelivered < limit && !weight.isSpent());
  }

  /**
   * Jobs of one rank take turns. Waits until the job is the first and there is room, or until
   * {@code exempt} holds. Returns whether the thread was interrupted meanwhile, which does not end
   * the pause.
   */
  boolean pause(long rank, BooleanSupplier exempt) {
    Paused self = new Paused(rank, arrivals.getAndIncrement(), Thread.currentThread(), exempt);
    change(self, true);
    boolean interrupted = false;
    try {
      while (!mayGoOn(self)) {
        LockSupport.park(this);
        interrupted |= Thread.interrupted();
      }
      return interrupted;
    } finally {
      change(self, false);
      wakeFirst();
    }
  }

  private boolean mayGoOn(Paused job) {
    return (job == first && hasRoom()) || job.exempt.getAsBoolean();
  }

  private synchronized void change(Paused job, boolean pauses) {
    boolean unused = pauses ? paused.add(job) : paused.remove(job);
    first = paused.isEmpty() ? null : paused.first();
  }

  /** Called after anything that may let a paused job go on. */
  void wakeFirst() {
    Paused job = first;
    if (job != null && mayGoOn(job)) {
      LockSupport.unpark(job.thread);
    }
  }
}
