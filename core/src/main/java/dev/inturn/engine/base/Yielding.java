package dev.inturn.engine.base;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import java.util.function.BooleanSupplier;

/**
 * Lets a thread offer its core a few times before it sleeps, in a run that has a worker for each
 * core. There every wake-up costs a system call and takes a core from a job, whereas a thread that
 * has yielded stays runnable and finds several results, or inputs, when it next gets a core.
 *
 * <p>A yield to a long job, or to another program, costs a whole time slice. After one of those
 * nobody yields for a multiple of the time lost.
 */
public final class Yielding {
  private static final int MOST_YIELDS = 4;
  private static final long SLOW_NANOS = MILLISECONDS.toNanos(1);
  private static final int PENALTY = 20;

  /** Written by any thread that was slow to come back. */
  private volatile long notBefore = System.nanoTime();

  /** Returns whether {@code news} came to hold. If not, the caller goes on to sleep as usual. */
  @SuppressWarnings("ThreadPriorityCheck") // Nothing but speed depends on it.
  public boolean until(BooleanSupplier news) {

    long before = System.nanoTime();
    for (int i = 0; i < MOST_YIELDS && before - notBefore >= 0; i++) {
      Thread.yield();
      long after = System.nanoTime();
      if (after - before > SLOW_NANOS) {
        notBefore = after + PENALTY * (after - before);
      }
      if (news.getAsBoolean()) {
        return true;
      }
      before = after;
    }
    return false;
  }
}
