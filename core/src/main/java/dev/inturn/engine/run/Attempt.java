package dev.inturn.engine.run;

import static java.util.Objects.requireNonNull;

import dev.inturn.JobTimeoutException;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.scope.AttemptScope;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** One try at a job that has an entry, and how it has ended. One thread at a time has it. */
final class Attempt<T extends @Nullable Object> {
  final Entry<T> entry;
  final AttemptScope scope;
  private final @Nullable Duration timeout;

  boolean hasValue;
  @Nullable Object value;
  @Nullable Throwable failure;

  Attempt(Entry<T> entry, AttemptScope scope, @Nullable Duration timeout) {
    this.entry = entry;
    this.scope = scope;
    this.timeout = timeout;
  }

  /** Stops the time. An attempt that has timed out has failed, whatever it did then. */
  void stop(boolean wanted) {
    entry.runningNanos += scope.stop();
    if (scope.timer().hasStruck() && (wanted || failure != null) && !(failure instanceof Error)) {
      failure = new JobTimeoutException(requireNonNull(timeout), failure);
    }
  }

  void finish(Finisher<T> finisher) {
    finisher.finish(entry, scope, hasValue, value, failure);
  }
}
