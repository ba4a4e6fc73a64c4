package dev.inturn.io;

import java.util.ArrayDeque;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The right to write to the destinations, which one job has at a time. In input order it passes
 * down the line. In completion order it is taken: for a finished job at its turn, or by a running
 * one whose output can be held nowhere.
 */
final class Floor {
  private final boolean inInputOrder;
  private final ReentrantLock lock = new ReentrantLock();
  private final Condition changed = lock.newCondition();

  // All guarded by lock.

  /** In input order, the jobs behind the holder. */
  private final ArrayDeque<JobOutput> line = new ArrayDeque<>();

  private boolean turnWaits;

  // Written under lock.
  private volatile @Nullable JobOutput holder;
  private volatile long changes;

  Floor(boolean inInputOrder) {
    this.inInputOrder = inInputOrder;
  }

  boolean isHeldBy(JobOutput job) {
    return holder == job;
  }

  void join(JobOutput job) {
    if (!inInputOrder) {
      return;
    }
    lock.lock();
    try {
      if (holder == null) {
        holder = job;
      } else {
        line.add(job);
      }
    } finally {
      lock.unlock();
    }
  }

  /** For a job that has no room. Finished jobs come first, since writing them makes room. */
  boolean tryTake(JobOutput job) {
    lock.lock();
    try {
      if (holder == null && !turnWaits) {
        holder = job;
      }
      return holder == job;
    } finally {
      lock.unlock();
    }
  }

  /** For a finished job whose turn has come. */
  void take(JobOutput job) throws InterruptedException {
    if (holder == job) {
      return;
    }
    lock.lock();
    try {
      turnWaits = true;
      while (holder != null) {
        changed.await();
      }
      holder = job;
    } finally {
      turnWaits = false;
      lock.unlock();
    }
  }

  /** Gives up the floor, and returns who has it now. */
  @Nullable JobOutput pass() {
    lock.lock();
    try {
      JobOutput next = line.poll();
      holder = next;
      announceChange();
      return next;
    } finally {
      lock.unlock();
    }
  }

  /** Read this before finding that there is no room, and then give it to {@link #awaitChange}. */
  long changes() {
    return changes;
  }

  void awaitChange(long seen) throws InterruptedException {
    lock.lock();
    try {
      while (changes == seen) {
        changed.await();
      }
    } finally {
      lock.unlock();
    }
  }

  /** Makes paused writers look again. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // Under the lock.
  void announceChange() {
    lock.lock();
    try {
      changes++;
      changed.signalAll();
    } finally {
      lock.unlock();
    }
  }
}
