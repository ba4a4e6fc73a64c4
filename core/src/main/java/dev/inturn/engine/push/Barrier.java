package dev.inturn.engine.push;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.inturn.engine.base.Limits;
import dev.inturn.engine.base.Parking;
import dev.inturn.engine.base.WaitSet;
import dev.inturn.engine.scope.BlockedScope;
import dev.inturn.engine.state.RunState;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * The future of a barrier, or one that is derived from it. A wait for either is a wait for the
 * sequencer, as its {@code join} is. The run's end wakes that wait by itself: failing a future
 * allocates, so on a full heap the thread that ends the run may not manage to.
 */
final class Barrier<V extends @Nullable Object> extends CompletableFuture<V> {
  /** A derived future may complete without its barrier, so a wait for it is never refused. */
  private static final long DERIVED = -1;

  private final RunState state;
  private final Barriers all;

  /** Called when a waiting thread is about to be thrown the run's failure. */
  private final Runnable failureIsThrown;

  /** The index of the first submission that it does not wait for. */
  private final long end;

  private final WaitSet waiters = new WaitSet();
  private volatile boolean wakesWaiters;

  Barrier(RunState state, Barriers all, Runnable failureIsThrown, long end) {
    this.state = state;
    this.all = all;
    this.failureIsThrown = failureIsThrown;
    this.end = end;
  }

  @Override
  public <U extends @Nullable Object> CompletableFuture<U> newIncompleteFuture() {
    return new Barrier<>(state, all, failureIsThrown, DERIVED);
  }

  @Override
  public V get() throws InterruptedException, ExecutionException {
    beginWait().closeAfter(() -> super.get(await(Limits.UNBOUNDED), NANOSECONDS));
    return super.get();
  }

  @Override
  public V get(long timeout, TimeUnit unit)
      throws InterruptedException, ExecutionException, TimeoutException {
    long nanos = Math.max(0, Math.min(unit.toNanos(timeout), Limits.UNBOUNDED));
    beginWait().closeAfter(() -> super.get(await(nanos), NANOSECONDS));
    return super.get();
  }

  @Override
  public V join() {
    try (BlockedScope ignored = beginWait()) {
      Parking.throughInterrupts(() -> await(Limits.UNBOUNDED));
      return super.join();
    }
  }

  private BlockedScope beginWait() {
    if (!isDone() && end != DERIVED && state.nesting.isInsideBefore(end)) {
      all.settleAll();
      if (!isDone()) {
        throw new IllegalStateException(
            "the barrier would wait for ever: it is awaited by work that it waits for");
      }
    }
    return isDone() ? BlockedScope.NONE : BlockedScope.awaiting(state.nesting);
  }

  /** Waits until this is done, the run has ended or the time is up. Returns the time left. */
  private long await(long nanos) throws InterruptedException {
    Wait wait = new Wait(nanos);
    if (!wait.isReleasable()) {
      if (!wakesWaiters) {
        var unused = whenComplete((value, failure) -> waiters.wakeAll());
        wakesWaiters = true;
      }
      WaitSet.Waiter forDone = waiters.add();
      WaitSet.Waiter forEnd = all.awaitingEnd.add();
      try {
        ForkJoinPool.managedBlock(wait);
      } finally {
        all.awaitingEnd.remove(forEnd);
        waiters.remove(forDone);
      }
    }
    if (hasEnded()) {
      all.settleAll();
      if (isCompletedExceptionally()) {
        failureIsThrown.run();
      }
    }
    return wait.left();
  }

  private boolean hasEnded() {
    return state.hasEnded() && !state.mustAwaitDecision();
  }

  private final class Wait implements ForkJoinPool.ManagedBlocker {
    private final long nanos;
    private final long began = System.nanoTime();

    Wait(long nanos) {
      this.nanos = nanos;
    }

    long left() {
      return nanos == Limits.UNBOUNDED ? nanos : nanos - (System.nanoTime() - began);
    }

    @Override
    public boolean isReleasable() {
      return isDone() || hasEnded() || left() <= 0;
    }

    @Override
    public boolean block() throws InterruptedException {
      if (Thread.interrupted()) {
        throw new InterruptedException();
      }
      Parking.once(this, left());
      return false;
    }
  }
}
