package dev.inturn.engine.output;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Chain;
import dev.inturn.engine.base.Parking;
import dev.inturn.engine.spool.SpoolSpace;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * The threads whose output can be held nowhere. A change wakes only those that it helps: the ones
 * whose job may now write, and as many of the others, oldest first, as the free memory can serve.
 */
final class PausedWriters {
  /** What a writer needs if more free memory would not help it. */
  static final long ONLY_THE_TURN = Long.MAX_VALUE;

  private static final class Writer extends Chain.Link<Writer> {
    final Thread thread = Thread.currentThread();
    final Object job;
    final long needs;
    volatile boolean woken;

    Writer(Object job, long needs) {
      this.job = job;
      this.needs = needs;
    }
  }

  private final WriteTurn<?> turn;
  private final SpoolSpace space;

  @GuardedBy("this")
  private final Chain<Writer> writers = new Chain<>();

  private volatile boolean any;

  PausedWriters(WriteTurn<?> turn, SpoolSpace space) {
    this.turn = turn;
    this.space = space;
  }

  /**
   * Waits until the job may write, this much memory is free or {@code giveUp} holds. The caller
   * tries again, and then calls {@link #wake} for what it has not used.
   */
  void await(Object job, long needs, BooleanSupplier giveUp) throws InterruptedException {
    Writer writer = new Writer(job, needs);
    synchronized (this) {
      writers.add(writer);
      any = true;
    }
    try {
      wake(false);
      Parking.until(() -> writer.woken || giveUp.getAsBoolean());
    } finally {
      remove(writer);
    }
  }

  private synchronized void remove(Writer writer) {
    writers.remove(writer);
    any = !writers.isEmpty();
  }

  /**
   * Called after the turn has moved or room was made. Nobody knows how much a full disk takes, so
   * room in the file is offered to the oldest writer.
   */
  void wake(boolean roomInFile) {
    if (any) {
      wakeThoseHelped(roomInFile || turn.isFree());
    }
  }

  private synchronized void wakeThoseHelped(boolean oldestToo) {
    long free = space.freeMemory();
    for (Writer writer = writers.first(); writer != null; writer = writers.after(writer)) {
      boolean fits = writer.needs <= free;
      free -= fits ? writer.needs : 0;
      boolean helped =
          fits || turn.isHeldBy(writer.job) || (oldestToo && writer == writers.first());
      if (helped && !writer.woken) {
        writer.woken = true;
        LockSupport.unpark(writer.thread);
      }
    }
  }
}
