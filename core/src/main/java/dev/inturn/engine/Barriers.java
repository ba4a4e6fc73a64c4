package dev.inturn.engine;

import java.util.ArrayDeque;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The barriers of a sequencer. They take no room in the window: each closes a stretch of
 * submissions, and completes when that stretch and all before it are handled, in whatever order.
 */
final class Barriers {
  /** The submissions between two barriers. */
  static final class Stretch {
    /** Guarded by the lock. */
    private long submitted;

    /** Written by the consumer, which then reads {@link #barrier}. */
    private volatile long handled;

    /** Written under the lock by a caller, which then reads {@link #handled}. */
    private volatile @Nullable Barrier barrier;
  }

  private final PushRun<?> run;
  private final ReentrantLock lock;

  // Guarded by lock.
  private final ArrayDeque<Stretch> closed = new ArrayDeque<>(0);
  private Stretch open = new Stretch();

  Barriers(PushRun<?> run) {
    this.run = run;
    this.lock = run.lock;
  }

  /** Counts a submission. The caller holds the lock. */
  Stretch count() {
    open.submitted++;
    return open;
  }

  @SuppressWarnings("NullAway") // The only Void is null.
  Barrier place() {
    Barrier barrier;
    boolean due;
    lock.lock();
    try {
      barrier = new Barrier(run, run.window.added());
      open.barrier = barrier;
      due = closed.isEmpty() && open.handled == open.submitted;
      if (!due) {
        closed.add(open);
      }
      open = new Stretch();
    } finally {
      lock.unlock();
    }
    if (due) {
      barrier.complete(null);
    }
    return barrier;
  }

  @SuppressWarnings({"NonAtomicVolatileUpdate", "NullAway"}) // One writer. The only Void is null.
  void handled(Stretch stretch) {
    stretch.handled++;
    if (stretch.barrier != null) {
      for (Barrier barrier = takeOldest(true); barrier != null; barrier = takeOldest(true)) {
        barrier.complete(null);
      }
    }
  }

  void failAll(Throwable failure) {
    for (Barrier barrier = takeOldest(false); barrier != null; barrier = takeOldest(false)) {
      barrier.completeExceptionally(failure);
    }
  }

  /** Barriers are completed outside the lock, since that runs the user's code. */
  private @Nullable Barrier takeOldest(boolean onlyIfDue) {
    lock.lock();
    try {
      Stretch oldest = closed.peek();
      return oldest == null || (onlyIfDue && oldest.handled != oldest.submitted)
          ? null
          : closed.remove().barrier;
    } finally {
      lock.unlock();
    }
  }
}
