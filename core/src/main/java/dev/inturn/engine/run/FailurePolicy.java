package dev.inturn.engine.run;

import dev.inturn.engine.base.HeapReserve;
import dev.inturn.engine.config.Settings.Policy;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.state.RunState;

/** What a failed job does to its run: when it ends, and again when its turn comes. */
public record FailurePolicy(RunState state, Policy policy, RunKind.Traits traits) {

  /** Whether the consumer gets something for this finished job. */
  public boolean hasValue(Entry<?> entry) {
    Throwable failure = entry.failure();
    return failure == null || (traits.outcomes() && failure instanceof Exception);
  }

  /** Judges a job that has ended. Returns whether it is still wanted. */
  boolean judge(Entry<?> entry) {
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
      state.failures.record(position, failure);
      if (policy == Policy.FAIL_FAST || (traits.order() == Window.Order.NONE && stops(failure))) {
        state.end(failure, position);
      } else if (stops(failure)) {
        state.cancelAfter(traits.order() == Window.Order.INPUT ? index : -1, position, failure);
      }
    }
    return true;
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
