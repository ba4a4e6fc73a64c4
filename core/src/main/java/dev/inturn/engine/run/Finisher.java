package dev.inturn.engine.run;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.config.Context;
import dev.inturn.engine.events.Hooks;
import dev.inturn.engine.events.Listeners;
import dev.inturn.engine.queue.Admission;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.scope.Scope;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The one order in which an attempt finishes.
 *
 * <ol>
 *   <li><b>Judge.</b> A failure cancels later jobs before its permits let one of them start.
 *   <li><b>Release the permits</b>, so that no hook holds up another run or waits for itself.
 *   <li><b>Run the hooks</b>, in the job's context, before the consumer can see the result.
 *   <li><b>Publish</b>, or back off for another attempt.
 *   <li><b>Pass the key on.</b> Any sooner, and the key's next result could overtake this one.
 * </ol>
 *
 * <p>A plain job that succeeds and is wanted has only the fourth step, which its worker takes.
 */
final class Finisher<T extends @Nullable Object> {
  private final RunKind<T> kind;
  private final FailurePolicy policy;
  private final Retries<T> retries;
  private final Hooks hooks;
  private final Listeners listeners;
  private final Admission<T> admission;
  private final Consumer<Entry<T>> publish;

  Finisher(
      RunKind<T> kind,
      FailurePolicy policy,
      Retries<T> retries,
      Hooks hooks,
      Listeners listeners,
      Admission<T> admission,
      Consumer<Entry<T>> publish) {
    this.kind = kind;
    this.policy = policy;
    this.retries = retries;
    this.hooks = hooks;
    this.listeners = listeners;
    this.admission = admission;
    this.publish = publish;
  }

  /** Whether finishing this job installs its context, which only the engine's own threads take. */
  boolean installsContext(Entry<T> entry) {
    return !entry.context.isEmpty() && (kind.hasHooks() || retries.isOn() || listeners.any());
  }

  /**
   * Ends an attempt, and its job unless that is tried again. An attempt can have both a value and a
   * failure: one that has timed out, say. The current thread is in the scope, which this ends.
   */
  void finish(
      Entry<T> entry,
      Scope scope,
      boolean hasValue,
      @Nullable Object value,
      @Nullable Throwable failure) {
    long delay;
    boolean wanted = false;
    try (Hooks.Installed ignored = install(entry)) {
      delay = retries.delayAfter(entry, failure);
      if (delay < 0) {
        entry.set(value, failure);
        wanted = policy.judge(entry);
      }
      scope.releasePermits();
      if (hasValue && failure != null) {
        discard(entry, value);
      }
      if (delay < 0) {
        runHooks(entry, wanted);
      } else {
        listeners.retried(entry, requireNonNull(failure), delay);
      }
    } finally {
      scope.end();
    }
    if (delay >= 0) {
      retries.backOff(entry, requireNonNull(failure), delay);
    } else if (wanted) {
      publish.accept(entry);
      admission.passKeyOn(entry);
    }
  }

  private Hooks.Installed install(Entry<T> entry) {
    return hooks.install(installsContext(entry) ? entry.context : Context.EMPTY);
  }

  private void runHooks(Entry<T> entry, boolean wanted) {
    if (wanted && policy.hasValue(entry)) {
      kind.weigh(entry);
    } else if (entry.failure() == null) {
      kind.discard(entry);
    }
    if (entry.attempts > 0 && listeners.any()) {
      listeners.finished(entry, wanted ? entry.failure() : new CancellationException());
    }
  }

  /** Discards a value that has come after its attempt was finished. */
  void discardLate(Entry<T> entry, @Nullable Object value) {
    try (Hooks.Installed ignored = install(entry)) {
      discard(entry, value);
    }
  }

  private void discard(Entry<T> entry, @Nullable Object value) {
    Entry<T> surplus = entry.copy();
    surplus.set(value, null);
    kind.discard(surplus);
  }
}
