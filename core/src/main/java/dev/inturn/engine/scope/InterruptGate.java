package dev.inturn.engine.scope;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.concurrent.atomic.AtomicLongFieldUpdater;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Lets a cancel interrupt exactly the job that it is meant for, on a thread that runs one job after
 * another.
 *
 * <p>The thread writes which job it runs, and then checks whether cancelling has begun. A canceller
 * begins, and then reads the job. So one of the two sees the other. Interrupts are sent under the
 * gate's lock, which the thread takes only once cancelling has begun.
 */
public final class InterruptGate {
  /** Stands for no job. No cancel reaches down to it. */
  public static final long DISARMED = -1;

  private static final AtomicLongFieldUpdater<InterruptGate> ARMED =
      AtomicLongFieldUpdater.newUpdater(InterruptGate.class, "armed");

  private final Thread thread = Thread.currentThread();
  private final Cancellation run;
  private volatile long armed = DISARMED;

  /** Whether the job has been interrupted. Written under the lock, after the interrupt. */
  private volatile boolean interrupted;

  /** While this is set and false, an interrupt is held back. */
  @GuardedBy("this")
  private @Nullable BooleanSupplier holdUntil;

  @GuardedBy("this")
  private boolean heldBack;

  /** Makes the gate of the current thread. */
  public InterruptGate(Cancellation run) {
    this.run = run;
  }

  public long armed() {
    return armed;
  }

  /** Opens the thread to an interrupt for this job. The caller then checks that it is wanted. */
  public void arm(long index) {
    armed = index;
  }

  /**
   * As {@link #arm}, in place of {@link #disarm} and without a fence. The caller makes one, and
   * then calls {@link #isStillClean}.
   */
  public void rearm(long index) {
    ARMED.lazySet(this, index);
  }

  /**
   * Clears what the job before has left, and returns whether no cancel can have been sent. If not,
   * the caller must disarm and arm again.
   */
  public boolean isStillClean() {
    boolean unused = Thread.interrupted();
    return run.isOpen();
  }

  /**
   * Ends the job's claim on the thread: no interrupt meant for it is pending or still to come.
   * Returns whether one was sent.
   */
  public boolean disarm() {
    armed = DISARMED;
    boolean sent = false;
    if (!run.isOpen()) {
      synchronized (this) {
        sent = interrupted;
        interrupted = false;
        heldBack = false;
      }
    }
    boolean unused = Thread.interrupted();
    return sent;
  }

  /** Interrupts the job, once, if its index is above {@code lastWanted}. */
  public synchronized void interruptAfter(long lastWanted) {
    if (armed > lastWanted && !interrupted) {
      heldBack = true;
      sendUnlessHeld();
    }
  }

  public boolean hasInterrupted() {
    return interrupted;
  }

  /** Holds interrupts back until the condition is true, or not at all. Returns the one before. */
  synchronized @Nullable BooleanSupplier hold(@Nullable BooleanSupplier until) {
    BooleanSupplier before = holdUntil;
    holdUntil = until;
    sendUnlessHeld();
    return before;
  }

  synchronized void sendUnlessHeld() {
    if (heldBack && (holdUntil == null || holdUntil.getAsBoolean())) {
      heldBack = false;
      thread.interrupt();
      interrupted = true;
    }
  }
}
