package dev.inturn.engine.run;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.base.HeapReserve;
import dev.inturn.engine.config.Settings.Policy;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.scope.Scope;
import dev.inturn.engine.state.RunState;
import dev.inturn.engine.state.Stopping;
import org.jspecify.annotations.Nullable;

/** What a failed job does to its run: when it ends, and again when its turn comes. */
public record FailurePolicy(RunState state, Policy policy, Traits traits) {
  /** Whether the consumer gets something for this finished job. */
  public boolean hasValue(Entry<?> entry) {
    Throwable failure = entry.failure();
    return failure == null
        || (traits.outcomes && failure instanceof Exception && !state.isStop(failure));
  }

  /** Puts the run's own exception in the place of a failure that only tells of the run's stop. */
  @Nullable Throwable seeStopIn(Entry<?> entry, @Nullable Throwable failure) {
    Stopping stopping = state.stopping;
    if (failure == null || stopping == null || !stopping.explains(failure)) {
      return failure;
    } else if (!state.isStop(failure)) {
      state.failures.record(entry.position(), failure);
    }
    stopping.markCutShort();
    return stopping.exception();
  }

  /** Judges a job that has ended. Returns whether it is still wanted. */
  boolean judge(Entry<?> entry, Scope scope) {
    long index = entry.index();
    long position = entry.position();
    Throwable failure = hasValue(entry) ? null : entry.failure();
    Throwable earlier = entry.earlierFailure;
    entry.earlierFailure = null;
    if (!state.wants(index)) {
      // A retry that was cut short says nothing of why the job was still running.
      if (failure != null
          && !state.failures.recordUnlessEcho(position, failure)
          && earlier != null) {
        state.failures.record(position, earlier);
      }
      return false;
    }
    if (failure != null && HeapReserve.isHeapFull(failure)) {
      // It cannot wait for its turn, since earlier jobs may never finish.
      state.fail(failure, position);
    } else if (failure != null) {
      if (!state.isStop(failure)) {
        state.failures.record(position, failure);
      }
      if (stops(failure)) {
        stopOthers(entry, failure, scope);
      }
    }
    return true;
  }

  /** Interrupting them can block, so the job's permits go to other runs first. */
  private void stopOthers(Entry<?> entry, Throwable failure, Scope scope) {
    boolean inOrder = traits.order == Window.Order.INPUT;
    boolean endsNow = policy == Policy.FAIL_FAST || traits.order == Window.Order.NONE;
    if (state.isStop(failure) && !state.hasEnded()) {
      requireNonNull(state.stopping).spareJobs();
    }
    state.stopAfter(inOrder && !endsNow ? entry.index() : -1, entry.position(), failure);
    scope.releasePermits();
    if (endsNow) {
      state.end(failure, entry.position());
    } else {
      state.cancelMembers(true);
    }
  }

  /** Lets a failed job have its turn. Returns whether the run has ended. */
  public boolean endsWith(long position, Throwable failure) {
    if (stops(failure)) {
      state.end(failure, position);
    }
    return state.hasEnded();
  }

  private boolean stops(Throwable failure) {
    boolean hasNoEffect = traits.order == Window.Order.NONE && state.isStop(failure);
    return (policy != Policy.KEEP_GOING && !hasNoEffect) || failure instanceof Error;
  }
}
