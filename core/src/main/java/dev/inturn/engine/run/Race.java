package dev.inturn.engine.run;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Throwables;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.limit.HedgeCredit;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.schedule.Scheduler;
import dev.inturn.engine.scope.AttemptTimer;
import dev.inturn.engine.state.Errands;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.Hooks;
import dev.inturn.engine.state.RunState;
import org.jspecify.annotations.Nullable;

/**
 * An attempt under a hedge, and its copy if it gets one. The first success or the last failure
 * stands for the job. The copy is a job like any other to the scheduler: it is handed over when the
 * original has run for long enough, and needs a permit of the hedge's credit.
 */
final class Race<T extends @Nullable Object> implements Entry.Resumption {
  final Entry<T> original;

  /** The copy's entry. It also serves the loser, since the original's goes on without it. */
  final Entry<T> spare;

  final AttemptTimer ofOriginal;
  private final HedgeCredit credit;
  private final long number;
  private final Scheduler<T> scheduler;
  private final Errands errands;

  @GuardedBy("this")
  private @Nullable AttemptTimer ofCopy;

  @GuardedBy("this")
  private int running = 1;

  /** Written under the lock. */
  private volatile boolean decided;

  @GuardedBy("this")
  private @Nullable Throwable firstFailure;

  /** For an original whose time has not started. */
  Race(
      Entry<T> original,
      AttemptTimer timer,
      Settings.Hedge hedge,
      RunState state,
      Scheduler<T> scheduler,
      Errands errands) {
    this.original = original;
    this.spare = original.copy();
    this.ofOriginal = timer;
    this.credit = hedge.credit();
    this.number = credit.earn();
    this.scheduler = scheduler;
    this.errands = errands;
    timer.whenSlow(hedge.afterNanos(), () -> Hooks.call(state, Failures.NO_INPUT, this::offerCopy));
  }

  private void offerCopy() {
    if (scheduler.permitsOf(spare).isTooDearForTwo()) {
      // It could never start beside its original, and would hold up every job behind it.
      return;
    }
    spare.resumption = this;
    spare.permits = scheduler.permitsOf(spare).with(credit);
    scheduler.resume(spare);
    if (decided) {
      scheduler.withdraw(spare);
    }
  }

  @Override
  public synchronized boolean tryBegin() {
    if (!decided) {
      running++;
      original.hedges++;
      scheduler.jobsLessSlots.decrementAndGet();
      credit.dropOlderThan(number);
    }
    return !decided;
  }

  /** Called by the copy as it starts. */
  void join(AttemptTimer timer) {
    synchronized (this) {
      ofCopy = timer;
    }
    if (decided) {
      timer.giveUp();
    }
  }

  /** Returns whether this attempt's outcome is the job's. If so, the other is cancelled. */
  boolean isDecidedBy(AttemptTimer timer, @Nullable Throwable failure) {
    AttemptTimer other;
    synchronized (this) {
      running--;
      if (decided) {
        return false;
      } else if (running > 0 && failure != null && !(failure instanceof Error)) {
        firstFailure = failure;
        return false;
      }
      decided = true;
      original.hedgeWon = failure == null && timer != ofOriginal;
      other = running == 0 ? null : timer == ofOriginal ? ofCopy : ofOriginal;
    }
    if (ofOriginal.wasSlow()) {
      scheduler.withdraw(spare);
    }
    if (other != null) {
      // Interrupting the loser can block, and the winner's result must not wait for that.
      errands.addOrFail(other::giveUp);
    }
    return true;
  }

  /** Where both have failed, the job fails as it would have without a copy. */
  synchronized Throwable failureOfJob(AttemptTimer last, Throwable failure) {
    Throwable first = firstFailure;
    if (first == null || failure instanceof Error) {
      return failure;
    }
    Throwable own = last == ofOriginal ? failure : first;
    Throwables.attach(own, last == ofOriginal ? first : failure);
    return own;
  }
}
