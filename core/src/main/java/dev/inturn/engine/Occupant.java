package dev.inturn.engine;

import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * What one thread of a run is doing. It lets an interrupt be aimed at exactly one job, and lets
 * code that a job calls find out which run it is inside.
 */
abstract class Occupant extends Roster.Member implements Runnable {
  /** Links a run to the run whose job opened it, for as long as that job lasts. */
  static final class Tie {
    private volatile @Nullable Run<?> outer;
  }

  private static final ThreadLocal<@Nullable Occupant> CURRENT = new ThreadLocal<>();
  private static final VarHandle ARMED = Fields.handle(Occupant.class, "armed", long.class);
  private static final long DISARMED = -1;
  private static final long INTERRUPTING = -2;

  private final Run<?> run;

  /** Set before the thread starts. */
  @Nullable Thread thread;

  /** The index of the job that may be interrupted, or one of the two constants. */
  private volatile long armed = DISARMED;

  // Confined to the thread.
  private @Nullable Tie tie;
  @Nullable Attempt<?> attempt;

  Occupant(Run<?> run) {
    this.run = run;
  }

  static @Nullable Occupant current() {
    return CURRENT.get();
  }

  /** Returns the tie for a run that the current thread is opening. */
  static @Nullable Tie tie() {
    Occupant self = current();
    if (self == null) {
      return null;
    }
    if (self.tie == null) {
      self.tie = new Tie();
      self.tie.outer = self.run;
    }
    return self.tie;
  }

  /** Whether the current thread works for {@code target}, directly or through nested runs. */
  static boolean isInside(Run<?> target) {
    Occupant self = current();
    Run<?> run = self == null ? null : self.run;
    while (run != null && run != target) {
      run = run.tie == null ? null : run.tie.outer;
    }
    return run != null;
  }

  /** Whether the current thread is in a job or handler of {@code run} below that index. */
  static boolean worksBelow(Run<?> run, long index) {
    Occupant self = current();
    long own = self == null || self.run != run ? DISARMED : self.armed;
    return own >= 0 && own < index;
  }

  abstract void work();

  /** Called last on the thread. */
  void leave() {
    run.roster.leave(this, thread);
  }

  @Override
  public final void run() {
    try {
      CURRENT.set(this);
      work();
    } catch (Throwable t) {
      run.fail(t, Failures.NO_INPUT);
    } finally {
      untie();
      leave();
      CURRENT.remove();
    }
  }

  /**
   * Opens the thread to an interrupt for this job. The caller must then check that the job is still
   * wanted: a canceller lowers the limit before it looks here, so one of the two sees the other.
   */
  final void arm(long index) {
    armed = index;
  }

  /** Ends the job's claim on the thread: no interrupt meant for it is pending or still to come. */
  final void disarm(long index) {
    if (!ARMED.compareAndSet(this, index, DISARMED)) {
      awaitInterrupter();
    }
    boolean unused = Thread.interrupted();
    untie();
  }

  /** Whether the job that is running has been sent the interrupt that cancels it. */
  final boolean wasCancelled() {
    awaitInterrupter();
    return armed == DISARMED;
  }

  private void awaitInterrupter() {
    while (armed == INTERRUPTING) {
      Thread.yield();
    }
  }

  private void untie() {
    if (tie != null) {
      tie.outer = null;
      tie = null;
    }
  }

  @Override
  void cancelAfter(long lastWanted) {
    // If the swap fails that job has ended, and the next one checks for itself.
    long index = armed;
    if (index > lastWanted && thread != null && ARMED.compareAndSet(this, index, INTERRUPTING)) {
      try {
        thread.interrupt();
      } finally {
        armed = DISARMED;
      }
    }
  }
}
