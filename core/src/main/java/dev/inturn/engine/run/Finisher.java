package dev.inturn.engine.run;

import dev.inturn.engine.events.Listeners;
import dev.inturn.engine.limit.AdaptivePermits;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.schedule.Scheduler;
import dev.inturn.engine.state.Hooks;
import dev.inturn.engine.state.RunState;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one order in which an attempt finishes.
 *
 * <ol>
 *   <li><b>Judge.</b> A failure stops later jobs from starting, or lowers a limit, before its
 *       permits let another job start.
 *   <li><b>Release the permits</b>, so that no hook holds up another run or waits for itself.
 *   <li><b>Run the hooks</b>, in the job's context, before the consumer can see the result.
 *   <li><b>Publish</b>, or back off for another attempt.
 *   <li><b>Pass the key on.</b> Any sooner, and the key's next result could overtake this one.
 * </ol>
 *
 * <p>A plain job that succeeds and is wanted has only the fourth step, which its worker takes. An
 * attempt that has lost to its hedge has only the first three.
 */
record Finisher<T extends @Nullable Object>(
    RunKind<T> kind,
    RunState state,
    boolean hasHooks,
    FailurePolicy policy,
    @Nullable Retries<T> retries,
    Listeners listeners,
    Scheduler<T> scheduler,
    Consumer<Entry<T>> publish) {
  /** Whether finishing this job puts its context in place, which only the engine's threads take. */
  boolean needsContext(Entry<T> entry) {
    return !entry.context.isEmpty() && (hasHooks || listeners.any());
  }

  /**
   * Ends an attempt, and its job unless that is tried again. The current thread is in the attempt's
   * scope, which this ends. Returns whether the job keeps its slot for its back-off.
   */
  boolean finish(Attempt<T> attempt) {
    Entry<T> entry = attempt.entry;
    try {
      if (needsContext(entry)) {
        Hooks.inContext(state, entry.context, () -> judgeAndRunHooks(attempt));
      } else {
        judgeAndRunHooks(attempt);
      }
    } finally {
      attempt.scope.close();
    }
    if (attempt.lost) {
      scheduler.jobsLessSlots.incrementAndGet();
    }
    boolean keepsSlot = retries != null && !attempt.lost && retries.finish(attempt);
    if (attempt.wanted) {
      publish.accept(entry);
      scheduler.passKeysOn(entry);
    }
    return keepsSlot;
  }

  private void judgeAndRunHooks(Attempt<T> attempt) {
    Entry<T> entry = attempt.entry;
    Throwable failure = attempt.failure;
    if (!attempt.lost && state.takeEchoOfStop(failure, entry.position())) {
      policy.leaveOut(entry);
    }
    AdaptivePermits.Call call = attempt.adaptiveCall;
    if (call != null && !entry.leftOut && state.wants(entry.index())) {
      Hooks.call(state, entry.position(), () -> call.end(failure));
    }
    if (retries != null && failure != null && !attempt.lost && !entry.leftOut) {
      Hooks.call(state, entry.position(), () -> retries.judge(attempt));
    }
    if (attempt.lost && failure instanceof Error) {
      state.fail(failure, entry.position());
    } else if (!attempt.lost && attempt.retryDelay < 0) {
      entry.set(attempt.value, failure);
      attempt.wanted = policy.judge(entry, attempt.scope);
    }
    attempt.scope.releasePermits();
    if (attempt.hasValue && (failure != null || attempt.lost)) {
      discard(entry, attempt.value);
    }
    if (failure != null && attempt.retryDelay >= 0) {
      listeners.retried(entry, failure, attempt.retryDelay);
    } else if (!attempt.lost) {
      if (failure == null && !attempt.disturbed) {
        kind.succeeded(entry);
      }
      runLastHooks(entry, attempt.wanted);
    }
  }

  private void runLastHooks(Entry<T> entry, boolean wanted) {
    if (wanted && policy.hasValue(entry)) {
      kind.keep(entry);
    } else if (entry.failure() == null) {
      kind.discard(entry);
    }
    if (entry.attempts > 0 && listeners.any()) {
      listeners.finished(entry, wanted ? entry.failure() : new CancellationException(), wanted);
    }
  }

  /** Discards a value that has come after its attempt was finished. */
  void discardLate(Entry<T> entry, @Nullable Object value) {
    if (hasHooks) {
      Hooks.inContext(state, entry.context, () -> discard(entry, value));
    }
  }

  private void discard(Entry<T> entry, @Nullable Object value) {
    Entry<T> surplus = entry.copy();
    surplus.set(value, null);
    kind.discard(surplus);
  }
}
