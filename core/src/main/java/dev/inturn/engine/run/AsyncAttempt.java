package dev.inturn.engine.run;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.base.Flag;
import dev.inturn.engine.limit.Slots;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.scope.Assignment;
import dev.inturn.engine.scope.AttemptScope;
import dev.inturn.engine.state.ActiveTasks;
import dev.inturn.engine.state.Errands;
import dev.inturn.engine.state.RunState;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * An attempt that goes on in a {@code CompletionStage}. It holds a slot and no thread, and is
 * finished by whichever comes first of the future's outcome and a cancel.
 */
final class AsyncAttempt<T extends @Nullable Object> extends ActiveTasks.Member {
  private final Attempt<T> attempt;
  private final CompletionStage<?> future;
  private final AttemptScope scope;
  private final @Nullable Duration timeout;
  private final RunState state;
  private final Errands errands;
  private final Finisher<T> finisher;

  /** A copy of the entry, for a value that comes after the job has gone on without it. */
  private final Entry<T> late;

  /** The only way from the future to this attempt. It is cleared once the outcome is known. */
  private final AtomicReference<@Nullable AsyncAttempt<T>> listening = new AtomicReference<>(this);

  private final Flag following = new Flag(true);
  private final Flag finished = new Flag();

  /** The worker, for as long as it is in {@link #follow}, where it has no context installed. */
  private volatile @Nullable Thread starter = Thread.currentThread();

  AsyncAttempt(
      Attempt<T> attempt,
      AttemptScope scope,
      Entry<T> late,
      @Nullable Duration timeout,
      Errands errands,
      Finisher<T> finisher) {
    this.attempt = attempt;
    this.future = (CompletionStage<?>) requireNonNull(attempt.value);
    this.scope = scope;
    this.timeout = timeout;
    this.state = finisher.state();
    this.errands = errands;
    this.finisher = finisher;
    this.late = late;
    Followers.of(future).add(future);
  }

  /** For the worker, whose own membership keeps the run open. */
  void follow() {
    state.tasks.enter(this);
    AtomicReference<@Nullable AsyncAttempt<T>> listener = listening;
    try {
      var unused = future.whenComplete((value, thrown) -> takeOutcome(listener, value, thrown));
      if (state.beginOrCancel(this) && scope.timer.aimAt(() -> errands.addOrFail(this::cancel))) {
        cancel();
      }
    } catch (Throwable t) {
      takeOutcome(listener, null, t);
    }
    starter = null;
  }

  @Override
  protected long index() {
    return late.index();
  }

  @Override
  protected void cancelAfter(long lastWanted) {
    cancel();
  }

  /** Cancels the future unless others wait for it, and ends the attempt in any case. */
  private void cancel() {
    if (!state.interrupts || !following.getAndSet(false)) {
      return;
    }
    // A future may answer its cancel with a fallback.
    attempt.disturbed = true;
    try (Assignment ignored = Assignment.ofCallback(state.nesting)) {
      boolean last = Followers.of(future).remove(future);
      if (last) {
        cancelFuture();
      }
      // A value that others wait for is theirs. Whoever has taken the outcome finishes the attempt.
      boolean outcomeTaken = (last ? listening.get() : listening.getAndSet(null)) == null;
      if (!outcomeTaken && !finished.getAndSet(true)) {
        finish(null, new CancellationException());
      }
    } catch (Throwable t) {
      abandon(t);
    }
  }

  private void cancelFuture() {
    try {
      Future<?> plain = future instanceof Future<?> own ? own : future.toCompletableFuture();
      if (!plain.cancel(true) && plain.isDone()) {
        // Its callback may be queued behind the very code that is closing the run.
        takeOutcomeOf(plain);
      }
    } catch (UnsupportedOperationException ignored) {
      // A future that cannot be cancelled runs on; its result will be discarded.
    } catch (Throwable t) {
      state.fail(t, index());
    }
  }

  private void takeOutcomeOf(Future<?> done) throws InterruptedException {
    boolean interrupted = Thread.interrupted();
    try {
      takeOutcome(listening, done.get(), null);
    } catch (ExecutionException | CancellationException e) {
      takeOutcome(listening, null, e instanceof ExecutionException ? e.getCause() : e);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private static <T extends @Nullable Object> void takeOutcome(
      AtomicReference<@Nullable AsyncAttempt<T>> listener,
      @Nullable Object value,
      @Nullable Throwable thrown) {
    AsyncAttempt<T> self = listener.getAndSet(null);
    if (self != null) {
      self.completed(value, thrown);
    }
  }

  private void completed(@Nullable Object value, @Nullable Throwable thrown) {
    try {
      if (following.getAndSet(false)) {
        Followers.of(future).remove(future);
      }
      if (!finished.getAndSet(true)) {
        Throwable cause = thrown instanceof CompletionException ? thrown.getCause() : null;
        finish(value, cause != null ? cause : thrown);
      } else if (thrown == null) {
        whereHooksMayRun(() -> discardLate(value));
      }
    } catch (Throwable t) {
      abandon(t);
    }
  }

  private void finish(@Nullable Object value, @Nullable Throwable failure) {
    attempt.value = value;
    attempt.failure = failure;
    attempt.hasValue = failure == null;
    attempt.stop(scope, state.wants(index()), timeout);
    whereHooksMayRun(this::finishHere);
  }

  private void whereHooksMayRun(Runnable step) {
    if (finisher.needsContext(late) && Thread.currentThread() != starter) {
      errands.add(step);
    } else {
      step.run();
    }
  }

  private void finishHere() {
    try (Assignment assignment = Assignment.ofCallback(state.nesting)) {
      assignment.enter(scope);
      if (!finisher.finish(attempt)) {
        finisher.scheduler().slots.giveBack(Slots.SLOT);
      }
      state.tasks.leave(this);
    } catch (Throwable t) {
      abandon(t);
    }
  }

  private void discardLate(@Nullable Object value) {
    try (Assignment ignored = Assignment.ofCallback(state.nesting)) {
      finisher.discardLate(late, value);
    }
  }

  /** Ends the run because the engine itself has failed, as on a full heap. */
  private void abandon(Throwable cause) {
    scope.close();
    state.tasks.leave(this);
    state.fail(cause, index());
  }
}
