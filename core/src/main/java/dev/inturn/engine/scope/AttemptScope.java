package dev.inturn.engine.scope;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.limit.PermitRequest;
import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.Slots;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * The scope of an attempt that holds something: permits, a slot that retries may need, or a running
 * time. It counts the waits that {@link BlockedScope} reports, from any of its threads. The first
 * lends, and the last takes back.
 */
public final class AttemptScope extends Scope {
  public final PermitSet permits;
  public final AttemptTimer timer;

  /** Null in a run without retries, where nobody could borrow. */
  private final @Nullable Slots slots;

  /** Null once the attempt has left its thread. */
  private volatile @Nullable InterruptGate gate;

  @GuardedBy("this")
  private int waits;

  @GuardedBy("this")
  private int slotWaits;

  @GuardedBy("this")
  private boolean permitsLent;

  @GuardedBy("this")
  private boolean permitsReleased;

  @GuardedBy("this")
  private boolean slotLent;

  /** Whether only hooks are left to run. What is lent then is not taken back. */
  private volatile boolean jobReturned;

  /** Begins an attempt that has its slot and its permits. */
  public AttemptScope(
      Nesting run,
      long index,
      PermitSet permits,
      @Nullable Slots slots,
      AttemptTimer timer,
      InterruptGate gate) {
    super(run, index);
    this.permits = permits;
    this.slots = slots;
    this.timer = timer;
    this.gate = gate;
  }

  /** Says that the thread's interrupts no longer concern this attempt. */
  public void leaveThread() {
    gate = null;
  }

  /** Stops the time, and returns the running time. From here on, only hooks run in the scope. */
  public long stop() {
    jobReturned = true;
    return timer.stop();
  }

  @Override
  boolean isCancelledQuietly() {
    return super.isCancelledQuietly() || (timer.hasStruck() && !timer.interrupts);
  }

  /** An interrupted job exceeds its limits rather than wait, so a cancel depends on no other. */
  private boolean isInterrupted() {
    InterruptGate own = gate;
    return Thread.currentThread().isInterrupted()
        || (own != null && (own.hasInterrupted() || (timer.hasStruck() && timer.interrupts)));
  }

  void lend(boolean slotToo) {
    boolean first;
    boolean offers = false;
    synchronized (this) {
      first = waits++ == 0;
      if (!permitsLent && !permitsReleased) {
        permitsLent = true;
        permits.release();
      }
      if (slotToo && slotWaits++ == 0 && slots != null && !slotLent && !hasEnded()) {
        slots.lend(index);
        slotLent = true;
        offers = true;
      }
    }
    if (first) {
      // A thread that waits to take the permits back need not go on waiting.
      wake();
    }
    if (offers && slots != null) {
      slots.offer();
    }
  }

  /** Ends a wait. The slot comes back first, so that no permit is held while waiting for it. */
  void takeBack(boolean slotToo) {
    synchronized (this) {
      waits--;
      slotWaits -= slotToo ? 1 : 0;
    }
    if (slots != null) {
      takeSlotBack(slots);
    }
    if (needsPermits()) {
      settlePermits(awaitPermits());
      wake();
    }
  }

  /** Returns false, with no permit, if they are no longer needed or the job is interrupted. */
  private boolean awaitPermits() {
    PermitSet held = permits.held();
    Thread self = Thread.currentThread();
    PermitRequest request =
        new PermitRequest(
            true,
            () -> {
              LockSupport.unpark(self);
              return true;
            });
    try {
      while (request.take(held) != null) {
        request.giveBackUnused();
        if (!needsPermits() || isInterrupted()) {
          return false;
        }
        LockSupport.park(this);
        request.readAnswers(limiter -> {});
      }
      return true;
    } finally {
      request.clear();
    }
  }

  private void takeSlotBack(Slots lender) {
    try {
      lender.awaitReturn(() -> settleSlot(lender));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      settleSlot(lender);
    }
  }

  /** Returns whether there is nothing left to wait for. */
  private synchronized boolean settleSlot(Slots lender) {
    if (!slotLent || slotWaits > 0 || jobReturned) {
      return true;
    }
    boolean hurried = isInterrupted();
    // Where another wait is open, the end of that one takes the slot back.
    slotLent = !lender.tryTakeBack(index, hurried && waits == 0);
    return !slotLent || hurried;
  }

  private synchronized boolean needsPermits() {
    return permitsLent && !permitsReleased && waits == 0 && !jobReturned;
  }

  private synchronized void settlePermits(boolean served) {
    if (needsPermits() && (served || isInterrupted())) {
      permitsLent = false;
      if (!served) {
        permits.overdraw();
      }
    } else if (served) {
      permits.release();
    }
  }

  @Override
  public synchronized void releasePermits() {
    if (!permitsLent && !permitsReleased) {
      permits.release();
    }
    permitsReleased = true;
  }

  @Override
  public synchronized void close() {
    if (hasEnded()) {
      return;
    }
    timer.end();
    releasePermits();
    if (slotLent && slots != null) {
      slotLent = !slots.tryTakeBack(index, true);
    }
    super.close();
  }
}
