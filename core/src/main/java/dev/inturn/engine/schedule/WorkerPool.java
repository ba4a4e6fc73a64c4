package dev.inturn.engine.schedule;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.limit.Slots;
import java.util.ArrayDeque;

/** Sends a worker to look for a job: one that is idle, or else a new one. */
public final class WorkerPool {
  /** Starts workers. Each has a slot, and counts as on its way. A failure to start ends the run. */
  public interface Starter {
    /** Returns whether it has started one. */
    boolean start();

    /** As {@link #start}, but the current thread runs none of the user's code. */
    boolean startUnderLock();
  }

  /** A worker that has no job. */
  public interface Idle {
    /** Sends it to look for work. It has a slot, and counts as on its way. */
    void wake();
  }

  /** More idle workers than this would be the leftovers of a burst. */
  private static final int MOST_IDLE = 1024;

  /** One more worker may be on its way for each this many inputs that wait. */
  private static final int BACKLOG_PER_CALL = 1024;

  private static final int MOST_ON_THEIR_WAY = 64;
  private static final int CALLS_AT_ONCE = 2;

  private final Slots slots;
  private final Starter starter;

  /** A stack, so that the workers that are not needed stay at the bottom. */
  @GuardedBy("this")
  private final ArrayDeque<Idle> idle = new ArrayDeque<>(0);

  WorkerPool(Slots slots, Starter starter) {
    this.slots = slots;
    this.starter = starter;
  }

  /** Calls a worker if a slot is free and none is on its way. A long backlog gets more. */
  void call(long backlog) {
    long most = Math.min(1 + backlog / BACKLOG_PER_CALL, MOST_ON_THEIR_WAY);
    for (int calls = 0; calls < CALLS_AT_ONCE && slots.tryCall(most); calls++) {
      if (!wakeIdle() && !starter.start()) {
        slots.giveBack(Slots.CALLED);
      }
    }
  }

  /** As {@link #call}, under a limiter's lock. Returns whether a worker is on its way. */
  boolean callUnderLock() {
    return slots.tryCall(1) ? wakeIdle() || starter.startUnderLock() : slots.isWorkerOnItsWay();
  }

  private boolean wakeIdle() {
    Idle worker;
    synchronized (this) {
      worker = idle.pollLast();
    }
    if (worker != null) {
      worker.wake();
    }
    return worker != null;
  }

  /**
   * Gives back what a worker without a job holds, and returns whether it is to wait for a call. It
   * is on the stack before its slot is free, so that the call wakes it rather than starts a thread.
   */
  public boolean becomeIdle(Idle worker, long held, boolean wantsToStay) {
    boolean stays = false;
    if (wantsToStay) {
      synchronized (this) {
        stays = idle.size() < MOST_IDLE && idle.add(worker);
      }
    }
    slots.giveBack(held);
    return stays;
  }

  /** Takes an idle worker off the stack. Returns false if it has been called meanwhile. */
  public synchronized boolean retire(Idle worker) {
    return idle.removeFirstOccurrence(worker);
  }
}
