package dev.inturn.engine.run;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.limit.Slots;
import dev.inturn.engine.queue.Admission;
import java.util.ArrayDeque;
import java.util.function.BooleanSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Calls a worker whenever there is work and a slot: one that rests, or else a new one. A worker
 * that has claimed a job calls the next if there is more.
 *
 * <p>No call is lost, because both sides write before they read: whoever makes work available then
 * looks for a slot, and whoever gives back a slot or a pending wake-up then looks for work.
 */
public final class WorkerPool {
  /** A worker that rests. */
  interface Resting {
    /** Sends it to look for work, with a slot and a pending wake-up. */
    void wake();
  }

  /** More resting workers than this would be the leftovers of a burst. */
  private static final int MOST_RESTING = 1024;

  /** One more worker may be on its way for each this many inputs that wait. */
  private static final int BACKLOG_PER_CALL = 1024;

  private static final int MOST_ON_THEIR_WAY = 64;
  private static final int CALLS_AT_ONCE = 2;

  private final Slots slots;
  private final boolean lendsSlots;
  private final LongSupplier lastWanted;
  private final Admission<?> admission;
  private final BooleanSupplier startWorker;

  /** A stack, so that the workers that are not needed stay at the bottom. */
  @GuardedBy("this")
  private final ArrayDeque<Resting> resting = new ArrayDeque<>(0);

  WorkerPool(
      long size,
      boolean lendsSlots,
      LongSupplier lastWanted,
      Admission<?> admission,
      BooleanSupplier startWorker) {
    this.slots = new Slots(size, this::callIfNeeded);
    this.lendsSlots = lendsSlots;
    this.lastWanted = lastWanted;
    this.admission = admission;
    this.startWorker = startWorker;
  }

  Slots slots() {
    return slots;
  }

  /** The highest index that a worker with a slot may start. */
  long lastStartable() {
    long last = lastWanted.getAsLong();
    return lendsSlots ? Math.min(last, slots.lastStartable(false)) : last;
  }

  /** Calls a worker for an input that was just added. */
  public void call() {
    if (slots.tryCall(1, false)) {
      dispatch();
    }
  }

  /** Calls a worker if there is something that it could start, and more for a long backlog. */
  public void callIfNeeded() {
    long last = Math.min(lastWanted.getAsLong(), slots.lastStartable(true));
    if (last < 0 || !admission.hasWork(last)) {
      return;
    }
    int most = (int) Math.min(1 + admission.backlog() / BACKLOG_PER_CALL, MOST_ON_THEIR_WAY);
    for (int calls = 0; calls < CALLS_AT_ONCE && slots.tryCall(most, true); calls++) {
      dispatch();
    }
  }

  private void dispatch() {
    Resting worker = lastResting();
    if (worker != null) {
      worker.wake();
    } else if (!startWorker.getAsBoolean()) {
      slots.giveBack(Slots.SLOT | Slots.WAKE_PENDING);
    }
  }

  private synchronized @Nullable Resting lastResting() {
    return resting.pollLast();
  }

  /**
   * Gives back what a worker without work holds, and returns whether it is to wait for a call. It
   * is on the stack before its slot is free, so that the call wakes it rather than starts a thread.
   */
  boolean rest(Resting worker, long held, boolean wantsToStay) {
    boolean stays = false;
    if (wantsToStay) {
      synchronized (this) {
        stays = resting.size() < MOST_RESTING && resting.add(worker);
      }
    }
    slots.giveBack(held);
    return stays;
  }

  /** Takes a resting worker off the stack. Returns false if it has been called meanwhile. */
  synchronized boolean retire(Resting worker) {
    return resting.removeFirstOccurrence(worker);
  }
}
