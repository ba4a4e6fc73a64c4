package dev.inturn.engine.run;

import dev.inturn.engine.base.HeapReserve;
import dev.inturn.engine.config.Settings.Policy;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.scope.Scope;
import dev.inturn.engine.state.RunState;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** What a failed job does to its run: when it ends, and again when its turn comes. */
public final class FailurePolicy {
  private final RunState state;
  private final Policy policy;
  private final Traits traits;

  /** The keys of the jobs that a stop has left out, once there is one. */
  private volatile @Nullable Set<Object> keysLeftOut;

  FailurePolicy(RunState state, Policy policy, Traits traits) {
    this.state = state;
    this.policy = policy;
    this.traits = traits;
  }

  /** Whether the consumer gets something for this finished job. */
  public boolean hasValue(Entry<?> entry) {
    Throwable failure = entry.failure();
    return failure == null || (traits.outcomes && failure instanceof Exception && !entry.leftOut);
  }

  /** Takes a job whose failure is an echo of the stop. It cancels nothing, and is not retried. */
  synchronized void leaveOut(Entry<?> entry) {
    entry.leftOut = true;
    Set<Object> keys = keysLeftOut == null ? ConcurrentHashMap.newKeySet() : keysLeftOut;
    keys.addAll(entry.keys);
    keysLeftOut = keys;
  }

  /** Whether a job must be left out because an earlier one with its key was. */
  boolean isKeyLeftOut(Entry<?> entry) {
    Set<Object> keys = keysLeftOut;
    return keys != null && entry.keys.stream().anyMatch(keys::contains);
  }

  /**
   * Whether the results after a job that was left out must be dropped, to keep to the serial loop.
   */
  public boolean dropsResultsAfterGap() {
    return traits.order == Window.Order.INPUT && policy != Policy.KEEP_GOING;
  }

  /** Judges a job that has ended. Returns whether it is still wanted. */
  boolean judge(Entry<?> entry, Scope scope) {
    long index = entry.index();
    long position = entry.position();
    Throwable failure = hasValue(entry) || entry.leftOut ? null : entry.failure();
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
      state.failures.record(position, failure);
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
    return policy != Policy.KEEP_GOING || failure instanceof Error;
  }
}
