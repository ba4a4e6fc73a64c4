package dev.inturn.engine.queue;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.WeightBudget;
import java.util.PriorityQueue;
import org.jspecify.annotations.Nullable;

/**
 * Decides which job starts next: always the oldest that keys, limiters and the weight budget allow.
 * While nothing stands in any job's way, that is the window's next, and workers claim it there.
 */
public final class Admission<T extends @Nullable Object> {
  private final Window<T> window;
  private final PermitSet limiters;
  private final WeightBudget weight;
  private final boolean gated;

  /** Made by the producer, with the first key. */
  private volatile @Nullable KeyLanes lanes;

  /** Jobs that the workers have passed, that had to wait, and that now may start. */
  @GuardedBy("this")
  private @Nullable PriorityQueue<Entry<T>> resumed;

  /**
   * Whether a claimed job queues for its permits. No other is claimed meanwhile, so jobs get their
   * permits in input order, runs take turns at a limiter, and a run waits with one thread. It is
   * written under the lock, and also set while a job is being claimed there.
   */
  private volatile boolean awaitingPermits;

  /** Mirrors {@link #resumed}, for reading without the lock. */
  private volatile boolean anyResumed;

  public Admission(Window<T> window, PermitSet limiters, WeightBudget weight) {
    this.window = window;
    this.limiters = limiters;
    this.weight = weight;
    this.gated = limiters.hasRate() || weight != WeightBudget.NONE;
  }

  /** For the producer. If the key's methods throw, nothing was added. */
  public void add(Entry<T> entry) {
    if (entry.key != null) {
      KeyLanes keyed = lanes;
      if (keyed == null) {
        keyed = new KeyLanes();
        lanes = keyed;
      }
      keyed.join(entry);
    }
    window.addEntry(entry);
  }

  /** Whether workers take their permits, claim from the window, and then ask {@link #mayStart}. */
  public boolean isDirect() {
    return !gated && !anyResumed && !awaitingPermits;
  }

  /** Whether an entry that was just claimed from the window can start. If not, it is resumed. */
  public boolean mayStart(Entry<T> entry) {
    return !entry.waitsForKey || KeyLanes.arrive(entry);
  }

  /** Whether a worker would find something to claim, at or below this index. */
  public boolean hasWork(long last) {
    if (isDirect()) {
      return window.hasUnclaimed(last);
    }
    synchronized (this) {
      if (awaitingPermits) {
        return false;
      }
      Entry<T> waited = oldestResumed();
      return waited != null
          ? allows(waited.index, last)
          : window.hasUnclaimed(last) && allows(window.claimed(), last);
    }
  }

  /** How many inputs could all start now, if there were slots and permits. */
  public long backlog() {
    return isDirect() ? window.claimable() : 0;
  }

  /**
   * Takes the next job to start, with its permits if all were free. If they were not, the caller
   * waits for them, and then calls {@link #permitsSettled}.
   */
  public synchronized @Nullable Entry<T> claim(Window.Claim claim, long last) {
    if (awaitingPermits) {
      return null;
    }
    awaitingPermits = !limiters.isEmpty();
    Entry<T> entry = oldestResumed();
    if (entry == null) {
      entry = claimFromWindow(claim, last);
    } else if (resumed != null && allows(entry.index, last)) {
      resumed.remove();
      anyResumed = !resumed.isEmpty();
    } else {
      entry = null;
    }
    if (entry != null) {
      entry.hasPermits = limiters.tryAcquire();
    }
    awaitingPermits = entry != null && !entry.hasPermits;
    return entry;
  }

  @GuardedBy("this")
  private @Nullable Entry<T> claimFromWindow(Window.Claim claim, long last) {
    while (window.peek(claim, last) && allows(claim.index(), last)) {
      // This fails if a worker that took no lock was quicker.
      if (window.tryClaim(claim)) {
        Entry<T> entry = window.entryOf(claim, window.takeItem(claim));
        if (mayStart(entry)) {
          return entry;
        }
      }
    }
    return null;
  }

  @GuardedBy("this")
  private @Nullable Entry<T> oldestResumed() {
    return resumed == null ? null : resumed.peek();
  }

  @GuardedBy("this")
  private boolean allows(long index, long last) {
    return index <= last && (!weight.isSpent() || window.isHead(index));
  }

  /** Lets the next job be claimed, now that the last has its permits or has given up. */
  public synchronized void permitsSettled() {
    awaitingPermits = false;
  }

  /** Lets a job that was claimed before be claimed again. */
  public synchronized void resume(Entry<T> entry) {
    if (resumed == null) {
      resumed = new PriorityQueue<>((one, other) -> Long.compare(one.index, other.index));
    }
    resumed.add(entry);
    anyResumed = true;
  }

  /** Takes back a resumed job, if it has not been claimed. */
  public synchronized void withdraw(Entry<T> entry) {
    if (resumed != null) {
      resumed.remove(entry);
      anyResumed = !resumed.isEmpty();
    }
  }

  /** Passes a finished job's key, if it has one, to the next job with that key. */
  @SuppressWarnings("unchecked") // A job's first place is its entry.
  public void passKeyOn(Entry<T> entry) {
    KeyLanes keyed = lanes;
    if (entry.key != null && keyed != null) {
      keyed.leave(entry, job -> resume((Entry<T>) job));
    }
  }

  /** Lets go of the jobs that will never start. */
  public synchronized void clear() {
    resumed = null;
    anyResumed = false;
    KeyLanes keyed = lanes;
    if (keyed != null) {
      keyed.clear();
    }
  }
}
