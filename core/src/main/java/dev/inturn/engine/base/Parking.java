package dev.inturn.engine.base;

import dev.inturn.Task;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Parks a thread until a condition holds. Whoever makes it hold must then unpark the thread. */
public final class Parking {
  private Parking() {}

  /** A condition that holds wins over a pending interrupt. */
  public static void until(BooleanSupplier condition) throws InterruptedException {
    while (!condition.getAsBoolean()) {
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
      LockSupport.park(condition);
    }
  }

  /** Repeats a wait that an interrupt has ended, and then sets the interrupt flag again. */
  public static <R> R throughInterrupts(Task<R, RuntimeException> wait) {
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return wait.call();
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Parks once, for at most {@code nanos} unless that is {@link Limits#UNBOUNDED}. */
  public static void once(Object blocker, long nanos) {
    if (nanos >= Limits.UNBOUNDED) {
      LockSupport.park(blocker);
    } else {
      LockSupport.parkNanos(blocker, nanos);
    }
  }
}
