package dev.inturn.engine.output;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.WaitSet;
import java.util.ArrayDeque;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The right to write to the destinations, which one job has at a time. In input order it passes
 * down the line. In completion order it is taken: for a finished job at its turn, or by a running
 * one whose output can be held nowhere.
 */
final class WriteTurn<J> {
  private final boolean inInputOrder;
  private final WaitSet handler = new WaitSet();

  /** In input order, the jobs behind the holder. */
  @GuardedBy("this")
  private final ArrayDeque<J> line = new ArrayDeque<>();

  // Written under the lock.
  private volatile @Nullable J holder;
  private volatile boolean finishedJobWaits;

  WriteTurn(boolean inInputOrder) {
    this.inInputOrder = inInputOrder;
  }

  boolean isHeldBy(Object job) {
    return holder == job;
  }

  /** Whether a running job could take it. Finished jobs come first, since they make room. */
  boolean isFree() {
    return holder == null && !finishedJobWaits;
  }

  synchronized void join(J job) {
    if (inInputOrder && holder == null) {
      holder = job;
    } else if (inInputOrder) {
      line.add(job);
    }
  }

  /** For a job that has no room. */
  synchronized boolean tryTake(J job) {
    if (isFree()) {
      holder = job;
    }
    return holder == job;
  }

  /** For a finished job whose turn has come. It gives up once {@code ended} holds. */
  void take(J job, BooleanSupplier ended) throws InterruptedException {
    if (holder != job) {
      handler.await(() -> takeFinished(job) || ended.getAsBoolean());
    }
  }

  private synchronized boolean takeFinished(J job) {
    if (holder == null) {
      holder = job;
    }
    finishedJobWaits = holder != job;
    return holder == job;
  }

  /** Gives it up, and returns who has it now. */
  synchronized @Nullable J pass() {
    J next = line.poll();
    holder = next;
    handler.wakeAll();
    return next;
  }

  /** Lets go of the jobs that will have no turn. */
  synchronized void clear() {
    line.clear();
    holder = null;
  }
}
