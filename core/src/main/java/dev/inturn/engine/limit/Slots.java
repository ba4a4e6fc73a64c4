package dev.inturn.engine.limit;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.WaitSet;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;

/**
 * The N slots of a run. An attempt has one while it runs, and so has a worker that looks for a job.
 *
 * <p>One word counts the slots in use and the workers that are <em>on their way</em>: they were
 * given a slot and have not yet claimed a job. While one is on its way, no other is called. So a
 * burst of input costs one wake-up rather than one per job, and yet no job waits behind a slow one.
 *
 * <p>A blocked job can lend its slot. The slot stays in use, so no fresh input starts in its place,
 * but one more may be taken for the retry of an earlier job, which the lender may be waiting for.
 * The jobs that work, which are those in use less the lenders, are never more than N.
 */
public final class Slots {
  public static final long ON_ITS_WAY = 1;

  /** Held by a run's only worker while it calls jobs, so that no other is called. */
  public static final long ONLY_WORKER = 1 << 7;

  public static final long SLOT = 1 << 8;

  /** What a worker holds when it has just been called. */
  public static final long CALLED = SLOT + ON_ITS_WAY;

  public final long size;
  private final Runnable onFree;
  private final AtomicLong word = new AtomicLong();

  /** Lenders that want their slot back. They come before the retries. */
  private final WaitSet returning = new WaitSet();

  /** How many lend for each index: a job and its hedge have the same. */
  @GuardedBy("this")
  private final TreeMap<Long, Integer> lenders = new TreeMap<>();

  /** The sum of {@link #lenders}, for reading without the lock. */
  private volatile int lent;

  /** Calls {@code onFree}, with no lock held, whenever a slot may have fallen free. */
  public Slots(long size, Runnable onFree) {
    this.size = size;
    this.onFree = onFree;
  }

  /** Whether a slot is free for a fresh input, and no worker is on its way. */
  public boolean canCall() {
    long now = word.get();
    return now % SLOT == 0 && now / SLOT < size;
  }

  public boolean isWorkerOnItsWay() {
    return word.get() % ONLY_WORKER != 0;
  }

  /** Takes {@link #CALLED} for a worker, if a slot is free and fewer are on their way. */
  public boolean tryCall(long most) {
    for (long now = word.get(); now % SLOT < most && now / SLOT < size + lent; now = word.get()) {
      if (word.compareAndSet(now, now + CALLED)) {
        return true;
      }
    }
    return false;
  }

  /** Takes a slot for a worker that is awake and has none. */
  public boolean tryTake() {
    for (long now = word.get(); now / SLOT < size + lent; now = word.get()) {
      if (word.compareAndSet(now, now + SLOT)) {
        return true;
      }
    }
    return false;
  }

  /** Gives back any sum of the constants. */
  public void giveBack(long held) {
    word.addAndGet(-held);
    offer();
  }

  /** Lets returning lenders, and then waiting jobs, use what has fallen free. */
  public void offer() {
    returning.wakeAll();
    onFree.run();
  }

  /**
   * Returns the highest index that a worker may start now, or -1 for none. A worker that would
   * first have to take a slot says so.
   */
  public long lastStartable(boolean needsSlot) {
    int extra = needsSlot ? 1 : 0;
    if (word.get() / SLOT + extra <= size) {
      return Long.MAX_VALUE;
    } else if (lent == 0) {
      return -1;
    }
    synchronized (this) {
      // If a slot has just fallen free, whoever has freed it calls a worker.
      long over = Math.max(1, word.get() / SLOT + extra - size);
      return over > lent || returning.isOccupied() ? -1 : lenders.lastKey() - 1;
    }
  }

  /** Lends the slot of the job with this index. The caller must then call {@link #offer}. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // Under the lock.
  public synchronized void lend(long index) {
    lenders.merge(index, 1, Integer::sum);
    lent++;
  }

  /** Ends a loan if fewer than N jobs work, or if {@code regardless}. Returns whether it has. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // Under the lock.
  public synchronized boolean tryTakeBack(long index, boolean regardless) {
    if (!regardless && word.get() / SLOT - lent >= size) {
      return false;
    }
    lenders.computeIfPresent(index, (same, count) -> count == 1 ? null : count - 1);
    lent--;
    return true;
  }

  /** Waits, as a returning lender, until {@code settled} holds. It calls {@link #tryTakeBack}. */
  public void awaitReturn(BooleanSupplier settled) throws InterruptedException {
    if (!settled.getAsBoolean()) {
      try {
        returning.await(settled);
      } finally {
        offer();
      }
    }
  }
}
