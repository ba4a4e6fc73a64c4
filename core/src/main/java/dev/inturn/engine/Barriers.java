package dev.inturn.engine;

import java.util.ArrayDeque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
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

  /** Waiting on it from a job lends that job's permits, as {@code join} does. */
  private static final class Barrier extends CompletableFuture<Void> {
    @Override
    public Void get() throws InterruptedException, ExecutionException {
      loan().closeAfter(super::get);
      return super.get();
    }

    @Override
    public Void get(long timeout, TimeUnit unit)
        throws InterruptedException, ExecutionException, TimeoutException {
      loan().closeAfter(() -> super.get(timeout, unit));
      return super.get();
    }

    @Override
    public Void join() {
      try (Loan ignored = loan()) {
        return super.join();
      }
    }

    private Loan loan() {
      return isDone() ? Loan.NONE : Loan.whileNested();
    }
  }

  private final ReentrantLock lock;

  // Guarded by lock.
  private final ArrayDeque<Stretch> closed = new ArrayDeque<>(0);
  private Stretch open = new Stretch();

  Barriers(ReentrantLock lock) {
    this.lock = lock;
  }

  /** Counts a submission. The caller holds the lock. */
  Stretch count() {
    open.submitted++;
    return open;
  }

  @SuppressWarnings("NullAway") // The only Void is null.
  CompletableFuture<Void> place() {
    Barrier barrier = new Barrier();
    boolean due;
    lock.lock();
    try {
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
