package dev.inturn.engine;

import static java.util.Objects.requireNonNull;

import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * Decides which entry starts next: always the oldest that keys, limiters and the weight budget
 * allow. Where none of those is in play, that is the window's ready queue and no lock is taken.
 */
final class Admission<T extends @Nullable Object> {
  private final Window<T> window;
  private final List<Permits> limiters;
  private final long weightBudget;
  private final boolean alwaysLocks;
  private final ReentrantLock lock = new ReentrantLock();

  // All guarded by lock.

  /** For each key that an unfinished job has, the jobs that wait behind that one. */
  private final Map<Object, ArrayDeque<Entry<T>>> lanes = new HashMap<>();

  /** Entries that had to wait, for their key or to back off, and now may start. */
  private final PriorityQueue<Entry<T>> resumed =
      new PriorityQueue<>(1, Comparator.comparingLong(entry -> entry.index));

  private long heldWeight;

  /**
   * Whether a claimed entry queues for a permit. No other is claimed meanwhile, so jobs get their
   * permits in input order, runs take turns at a limiter, and a run waits with one thread.
   */
  private boolean awaitingPermit;

  /** Mirrors {@link #resumed}, for reading without the lock. */
  private volatile boolean anyResumed;

  Admission(Window<T> window, List<Permits> limiters, long weightBudget) {
    this.window = window;
    this.limiters = limiters;
    this.weightBudget = weightBudget;
    this.alwaysLocks = !limiters.isEmpty() || weightBudget != Settings.UNBOUNDED;
  }

  /** Adds the entry to the window, and returns whether it can be claimed now. For the producer. */
  boolean add(Entry<T> entry) {
    Detail detail = entry.detail;
    Object key = detail == null ? null : detail.key;
    if (key == null) {
      window.add(entry);
    } else if (addToLane(entry, key)) {
      return false;
    }
    window.offer(entry);
    return true;
  }

  /** Returns whether the entry has to wait. If the key's methods throw, nothing was added. */
  private boolean addToLane(Entry<T> entry, Object key) {
    lock.lock();
    try {
      ArrayDeque<Entry<T>> lane = lanes.get(key);
      if (lane == null) {
        lanes.put(key, new ArrayDeque<>(0));
      } else {
        lane.add(entry);
      }
      window.add(entry);
      return lane != null;
    } finally {
      lock.unlock();
    }
  }

  /** Whether {@link #claim} would find something. */
  boolean hasWork(long lastWanted) {
    if (!alwaysLocks && !anyResumed) {
      Entry<T> next = window.peekReady();
      return next != null && next.index <= lastWanted;
    }
    lock.lock();
    try {
      return candidate(lastWanted) != null;
    } finally {
      lock.unlock();
    }
  }

  /**
   * Takes the next entry to start, with as many of its permits as were free. If some are missing,
   * the caller must call {@link #awaitPermits}.
   */
  @Nullable Entry<T> claim(long lastWanted) {
    return alwaysLocks || anyResumed ? claimLocked(lastWanted) : window.claim(lastWanted);
  }

  private @Nullable Entry<T> claimLocked(long lastWanted) {
    lock.lock();
    try {
      Entry<T> entry = null;
      while (entry == null) {
        Entry<T> oldest = candidate(lastWanted);
        if (oldest == null) {
          return null;
        }
        // This finds nothing if a worker that took no lock was quicker.
        entry = oldest == resumed.peek() ? resumed.remove() : window.claim(lastWanted);
      }
      anyResumed = !resumed.isEmpty();
      if (!limiters.isEmpty()) {
        Detail detail = requireNonNull(entry.detail);
        while (!hasPermits(detail) && limiters.get(detail.permitsHeld).tryAcquire()) {
          detail.permitsHeld++;
        }
        awaitingPermit = !hasPermits(detail);
      }
      return entry;
    } finally {
      lock.unlock();
    }
  }

  private @Nullable Entry<T> candidate(long lastWanted) {
    Entry<T> ready = window.peekReady();
    Entry<T> waited = resumed.peek();
    Entry<T> oldest =
        waited == null || (ready != null && ready.index < waited.index) ? ready : waited;
    if (oldest == null || oldest.index > lastWanted || awaitingPermit) {
      return null;
    }
    boolean head = window.order == Window.Order.INPUT && oldest.index == window.released();
    return heldWeight < weightBudget || head ? oldest : null;
  }

  /** Takes the oldest entry that had to wait, if its index is at most {@code last}. */
  @Nullable Entry<T> claimResumed(long last) {
    lock.lock();
    try {
      Entry<T> oldest = resumed.peek();
      if (oldest == null || oldest.index > last || requireNonNull(oldest.detail).async) {
        return null;
      }
      resumed.remove();
      anyResumed = !resumed.isEmpty();
      return oldest;
    } finally {
      lock.unlock();
    }
  }

  boolean hasPermits(Detail detail) {
    return detail.permitsHeld == limiters.size();
  }

  /** Takes the permits that {@link #claim} could not, and lets the run's next entry be claimed. */
  void awaitPermits(Detail detail) throws InterruptedException {
    try {
      while (!hasPermits(detail)) {
        limiters.get(detail.permitsHeld).acquire();
        detail.permitsHeld++;
      }
    } finally {
      lock.lock();
      try {
        awaitingPermit = false;
      } finally {
        lock.unlock();
      }
    }
  }

  void releasePermits(Detail detail) {
    while (detail.permitsHeld > 0) {
      limiters.get(--detail.permitsHeld).release();
    }
  }

  /** Takes back the permits of a job that lent them. */
  void reclaimPermits(Detail detail, boolean cancelled) {
    while (!hasPermits(detail)) {
      limiters.get(detail.permitsHeld++).reclaim(cancelled);
    }
  }

  /** Lets an entry that was claimed before be claimed again. */
  void resume(Entry<T> entry) {
    lock.lock();
    try {
      resumed.add(entry);
      anyResumed = true;
    } finally {
      lock.unlock();
    }
  }

  /** Passes a finished job's key on to the next job that has it. */
  void passOn(Object key) {
    lock.lock();
    try {
      Entry<T> next = requireNonNull(lanes.get(key), "a job's key has changed").poll();
      if (next == null) {
        lanes.remove(key);
      } else {
        resume(next);
      }
    } finally {
      lock.unlock();
    }
  }

  boolean weighs() {
    return weightBudget != Settings.UNBOUNDED;
  }

  void addWeight(long change) {
    lock.lock();
    try {
      heldWeight += change;
    } finally {
      lock.unlock();
    }
  }
}
