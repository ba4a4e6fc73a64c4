package dev.inturn.engine;

import java.util.ArrayDeque;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The N slots of a run and the workers that fill them.
 *
 * <p>One word counts the slots in use and holds the <em>baton</em>. A worker is called with a slot
 * and the baton, and while the baton is out no other is called. The worker gives it back once it
 * has claimed a job, and calls the next worker if there is more. So a burst of input costs one
 * wake-up rather than one per job, and yet no job waits behind a slow one.
 *
 * <p>No call is lost, because both sides write before they read: whoever makes work available then
 * calls {@link #call}, and whoever gives back a slot or the baton then looks for work.
 */
final class Crew<T extends @Nullable Object> {
  static final long BATON = 1;
  static final long SLOT = 2;

  /** More resting workers than this would be the leftovers of a burst. */
  private static final int MOST_RESTING = 1024;

  private final Run<T> run;
  private final long allSlots;
  private final AtomicLong out = new AtomicLong();
  private final ReentrantLock lock = new ReentrantLock();

  /** A stack, so that the workers that are not needed stay at the bottom. Guarded by lock. */
  private final ArrayDeque<Worker<T>> resting = new ArrayDeque<>(0);

  Crew(Run<T> run, long slots) {
    this.run = run;
    this.allSlots = slots * SLOT;
  }

  /** Sends a worker to look for work, unless one is on its way or every slot is in use. */
  void call() {
    for (long now = out.get(); (now & BATON) == 0 && now < allSlots; now = out.get()) {
      if (out.compareAndSet(now, now + SLOT + BATON)) {
        dispatch();
        return;
      }
    }
  }

  void callIfNeeded() {
    if (run.hasWork()) {
      call();
    }
  }

  private void dispatch() {
    Worker<T> worker;
    lock.lock();
    try {
      worker = resting.pollLast();
    } finally {
      lock.unlock();
    }
    if (worker == null) {
      run.spawn(new Worker<>(run));
    } else {
      worker.wake();
    }
  }

  /** Takes a slot for a worker that is awake and has none. */
  boolean tryTakeSlot() {
    for (long now = out.get(); now < allSlots; now = out.get()) {
      if (out.compareAndSet(now, now + SLOT)) {
        return true;
      }
    }
    return false;
  }

  /** Gives back a slot, the baton or both. */
  void giveBack(long held) {
    out.addAndGet(-held);
    callIfNeeded();
  }

  /**
   * Gives back what a worker without work holds, and returns whether it is to wait for a call. It
   * is on the stack before its slot is free, so that the call wakes it rather than starts a thread.
   */
  boolean rest(Worker<T> worker, long held, boolean wantsToStay) {
    boolean stays = false;
    if (wantsToStay) {
      lock.lock();
      try {
        stays = !run.hasEnded() && resting.size() < MOST_RESTING && resting.add(worker);
      } finally {
        lock.unlock();
      }
    }
    giveBack(held);
    return stays;
  }

  /** Takes a resting worker off the stack. Returns false if it has been called meanwhile. */
  boolean retire(Worker<T> worker) {
    lock.lock();
    try {
      return resting.removeFirstOccurrence(worker);
    } finally {
      lock.unlock();
    }
  }

  /** Wakes the resting workers of a run that has ended, so that they leave. */
  void dismiss() {
    lock.lock();
    try {
      for (Worker<T> worker = resting.poll(); worker != null; worker = resting.poll()) {
        worker.wake();
      }
    } finally {
      lock.unlock();
    }
  }
}
