package dev.inturn.engine;

import static java.util.Objects.requireNonNull;

import dev.inturn.JobTimeoutException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** One try at a job that has a {@link Detail}: permits, context, time-out, and what follows. */
final class Attempt<T extends @Nullable Object> {
  private final Run<T> run;
  private final Entry<T> entry;
  private final Detail detail;
  private final Stopwatch stopwatch;

  // Owned by the worker, and then by whoever completes the job's stage.
  private boolean returned;
  private @Nullable Object result;
  private boolean lent;

  Attempt(Run<T> run, Entry<T> entry, Detail detail) {
    this.run = run;
    this.entry = entry;
    this.detail = detail;
    this.stopwatch = new Stopwatch(run.settings.clock, run.settings.timeout);
  }

  /** Returns whether the job has taken the worker's slot with it, and will give it back itself. */
  boolean runOn(Occupant worker) {
    worker.arm(entry.index);
    if (!admitted()) {
      worker.disarm(entry.index);
      run.admission.releasePermits(detail);
      // If the job is still wanted, the interrupt was not the run's, and the job queues again.
      run.admission.resume(entry);
      return false;
    }
    detail.attempts++;
    run.observer.started(entry.index, detail.attempts);
    Throwable failure = call(worker);
    worker.disarm(entry.index);
    if (!detail.async || !returned) {
      settle(returned, result, failure);
      return false;
    }
    if (failure != null) {
      run.fail(failure, entry.index);
    }
    follow((CompletionStage<?>) requireNonNull(result));
    return true;
  }

  private boolean admitted() {
    if (!run.admission.hasPermits(detail)) {
      if (!run.wants(entry.index)) {
        Thread.currentThread().interrupt();
      }
      try {
        run.admission.awaitPermits(detail);
      } catch (InterruptedException e) {
        return false;
      }
      run.crew.callIfNeeded();
    }
    return run.wants(entry.index);
  }

  private @Nullable Throwable call(Occupant worker) {
    worker.attempt = this;
    try {
      stopwatch.start();
      detail.context.around(
          () -> {
            result = run.call(entry);
            if (detail.async && result == null) {
              throw new NullPointerException("the job returned null, not a CompletionStage");
            }
            returned = true;
          });
      return null;
    } catch (Throwable t) {
      return t;
    } finally {
      worker.attempt = null;
      stopwatch.spareThread();
    }
  }

  private void follow(CompletionStage<?> future) {
    Stage<T> inFlight = new Stage<>(run, entry, this, future);
    inFlight.follow();
    if (stopwatch.aimAt(() -> run.runAside(inFlight::cancel))) {
      inFlight.cancel();
    }
  }

  Loan write() {
    return stopwatch.write();
  }

  Loan lendSlot() {
    return run.pauses.lendSlot(entry.index);
  }

  /** Gives up the job's permits, and stops its clock if {@code paused}. For the job's thread. */
  Loan lend(Occupant occupant, boolean paused) {
    boolean lends = !lent;
    Loan time = paused ? stopwatch.pause() : Loan.NONE;
    if (lends) {
      lent = true;
      run.admission.releasePermits(detail);
    }
    return () -> {
      if (lends) {
        run.admission.reclaimPermits(detail, stopwatch.hasStruck() || occupant.wasCancelled());
        lent = false;
      }
      time.close();
    };
  }

  /** Ends the attempt, and the job unless it is tried again. */
  void settle(boolean hasValue, @Nullable Object value, @Nullable Throwable thrown) {
    Throwable failure = thrown;
    if (stopwatch.cancelAlarm() && run.wants(entry.index) && !(thrown instanceof Error)) {
      failure = new JobTimeoutException(requireNonNull(run.settings.timeout), thrown);
    }
    detail.finishedAt = run.settings.clock.nanoTime();
    detail.runningNanos += stopwatch.runningNanos(detail.finishedAt);
    if (hasValue && failure != null) {
      run.discardLate(entry, value);
    }
    long delay = retryDelay(failure);
    if (failure != null && delay >= 0) {
      run.admission.releasePermits(detail);
      run.observer.retried(entry.index, detail.attempts, failure, delay);
      BackOff.start(run, entry, delay);
      return;
    }
    entry.set(value, failure);
    finish();
  }

  private long retryDelay(@Nullable Throwable failure) {
    Settings.RetryRule retry = run.settings.retry;
    if (retry == null || !(failure instanceof Exception exception) || !run.wants(entry.index)) {
      return -1;
    }
    try {
      return retry.delayAfter(detail.attempts, exception);
    } catch (Throwable t) {
      if (t != failure) {
        failure.addSuppressed(t);
      }
      return -1;
    }
  }

  private void finish() {
    Throwable failure = entry.failure();
    run.weigh(entry, detail);
    // Judged first: a failure must cancel later jobs before its permit or key lets one start.
    boolean wanted = run.judge(entry);
    run.admission.releasePermits(detail);
    if (run.observer.isListening()) {
      run.observer.finished(entry.index, detail, wanted ? failure : new CancellationException());
    }
    if (wanted) {
      if (detail.key != null) {
        run.admission.passOn(detail.key);
      }
      run.publish(entry);
    }
  }
}
