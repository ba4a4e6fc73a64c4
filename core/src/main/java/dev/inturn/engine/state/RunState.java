package dev.inturn.engine.state;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.inturn.FailureTrace;
import dev.inturn.RunStoppedException;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Flag;
import dev.inturn.engine.base.HeapReserve;
import dev.inturn.engine.base.SystemClock;
import dev.inturn.engine.base.Threads;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.config.Signal;
import dev.inturn.engine.scope.Assignment;
import dev.inturn.engine.scope.Cancellation;
import dev.inturn.engine.scope.Nesting;
import dev.inturn.engine.scope.Scope;
import dev.inturn.engine.scope.UnrecordedTimeouts;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The life cycle of a run. Cancelling is one number, the last index that is still wanted, and it
 * only falls. Ending the run needs no memory before the waiting threads are woken and the jobs
 * interrupted, so it works on a full heap.
 */
public final class RunState implements Cancellation {
  /** What the other parts of a run do when it ends. Each is called once. */
  public interface EndListener {
    /** Wakes whoever waits for the run. It must not allocate. */
    default void wake() {}

    /** Called after the jobs were told to stop. It may call the user's code. */
    default void afterCancel() {}
  }

  /** An interrupt that takes this long has blocked, and another thread sends the rest. */
  private static final long RELIEF_NANOS = MILLISECONDS.toNanos(10);

  public final Nesting nesting;
  public final Failures failures;
  public final Threads threads;
  public final ActiveTasks tasks = new ActiveTasks();
  public final UnrecordedTimeouts timeouts = new UnrecordedTimeouts();
  private final EndListener listener;

  /** Whether a cancel interrupts jobs and cancels their futures. */
  public final boolean interrupts;

  /** Null unless a signal can stop the run. All stages of a pipeline have the same. */
  public final @Nullable Stopping stopping;

  public final boolean isLastStage;

  /** Whether the run has ended and {@link EndListener#afterCancel} has not been called. */
  private final Flag owesAfterCancel = new Flag();

  /** Written under the lock. */
  private volatile long lastWanted = Long.MAX_VALUE;

  private volatile boolean ended;

  /**
   * Begins a run that the current thread opens, perhaps as the source of a later stage. The signals
   * are those of all stages.
   */
  public RunState(
      Settings settings,
      List<Signal> signals,
      @Nullable RunState laterStage,
      EndListener listener) {
    HeapReserve.maintain();
    this.listener = listener;
    this.interrupts = settings.interrupts();
    this.nesting = new Nesting(settings.limiters(), this);
    this.failures =
        laterStage == null
            ? new Failures(settings.description(), nesting.depth)
            : new Failures(laterStage.failures);
    this.threads =
        new Threads(
            settings.threadFactory(), settings.platformThreads(), settings.description().name());
    isLastStage = laterStage == null;
    stopping =
        laterStage != null
            ? laterStage.stopping
            : signals.isEmpty() ? null : new Stopping(signals, settings.clock());
  }

  public long lastWanted() {
    return lastWanted;
  }

  /** Whether the job has not been cancelled. */
  public boolean wants(long index) {
    return index <= lastWanted;
  }

  @Override
  public boolean isCancelledQuietly(long index) {
    return !interrupts && (ended || (index != Scope.NO_JOB && !wants(index)));
  }

  @Override
  public boolean isOpen() {
    return lastWanted == Long.MAX_VALUE;
  }

  public boolean hasEnded() {
    return ended;
  }

  /** Runs code of this run on a thread that is not the run's own. */
  public void runAsCallback(Runnable body) {
    Assignment assignment = null;
    try {
      assignment = Assignment.ofCallback(nesting);
    } catch (OutOfMemoryError ignored) {
      // The code may be what ends the run, so it runs all the same.
    }
    try (Assignment closedAfterwards = assignment) {
      threads.runWithLoader(body);
    }
  }

  // Cancelling.

  /**
   * Whether this only says that the run's stop has reached a job or the consumer. If so, the run is
   * cut short, and takes over the failures that are attached to it.
   */
  public boolean takeEchoOfStop(@Nullable Throwable thrown, long index) {
    if (stopping == null || thrown == null || !stopping.explains(thrown)) {
      return false;
    }
    stopping.markCutShort();
    Symptoms.anyCause(thrown, link -> recordAttached(link, index));
    return true;
  }

  /** Returns whether this is the echo itself, and no wrapper of it. */
  private boolean recordAttached(Throwable link, long index) {
    for (Throwable attached : link.getSuppressed()) {
      if (!(attached instanceof FailureTrace)) {
        failures.record(index, attached);
      }
    }
    return link instanceof RunStoppedException;
  }

  /**
   * Returns whether a job is wanted that a member has just taken up, with a volatile write or by
   * entering. If so, a later cancel will reach the member.
   */
  boolean begin(ActiveTasks.Member member, long index) {
    if (!isOpen() && wants(index)) {
      tasks.started(member, index);
    }
    return wants(index);
  }

  /** As {@link #begin}, for a member that has entered. It is cancelled if its job is not wanted. */
  public boolean beginOrCancel(ActiveTasks.Member member) {
    boolean wanted = begin(member, member.index());
    if (!wanted) {
      cancel(member);
    }
    return wanted;
  }

  /** Lets no job above {@code last} start. The caller then cancels those that run. */
  public void stopAfter(long last, long failedIndex, Throwable failure) {
    failures.cancelsAfter(last, failedIndex, failure);
    startNothingAfter(last);
  }

  /** As {@link #stopAfter}, where no such job has started. */
  public synchronized void startNothingAfter(long last) {
    if (last < lastWanted) {
      lastWanted = last;
    }
  }

  private ActiveTasks.@Nullable Member nextToCancel() {
    return ended ? tasks.nextToCancel() : tasks.nextAfter(lastWanted);
  }

  /** Cancels the jobs that are not wanted. An interrupt can block as it closes a channel. */
  public void cancelMembers(boolean mayBlock) {
    Clock.Alarm relief = null;
    for (var member = nextToCancel(); member != null; member = nextToCancel()) {
      if (relief == null && mayBlock && interrupts && member.index() >= 0) {
        relief = callRelief(RELIEF_NANOS);
      }
      cancel(member);
    }
    if (relief != null) {
      relief.cancel();
    }
  }

  private Clock.@Nullable Alarm callRelief(long delayNanos) {
    try {
      return SystemClock.INSTANCE.schedule(delayNanos, () -> runAsCallback(this::relieve));
    } catch (OutOfMemoryError | LinkageError noRoom) {
      return null;
    }
  }

  /** Cancels one member, and calls for the next first. */
  private void relieve() {
    ActiveTasks.Member member = nextToCancel();
    if (member == null) {
      callAfterCancel();
    } else {
      callRelief(0);
      cancel(member);
    }
  }

  private void cancel(ActiveTasks.Member member) {
    try {
      long index = member.index();
      if (interrupts && index >= 0 && index != Scope.NO_JOB) {
        failures.interrupts(index);
      }
      member.cancelAfter(lastWanted);
    } catch (Throwable t) {
      fail(t, Failures.NO_INPUT);
    }
  }

  // Ending.

  /** Called after each job and each turn. */
  public void watchHeap() {
    OutOfMemoryError full = HeapReserve.maintain();
    if (full != null && !ended) {
      fail(full, Failures.NO_INPUT);
    }
  }

  /** Ends the run, unless it has ended, with a failure that is already recorded. */
  public void end(Throwable cause, long index) {
    stop(failures.conclude(cause, index), cause, true);
  }

  /** Ends a run whose every job has had its turn, with the earliest failure if there was one. */
  public void complete() {
    stop(failures.concludeWithEarliest(), null, false);
  }

  /** Ends a run that a signal has cut short. An earlier stage ends as if its inputs had. */
  public void endAsStopped() {
    abort(isLastStage ? requireNonNull(stopping).exception() : null);
  }

  /** Ends the run for a reason, or for none, that no longer matters if it has ended already. */
  public void abort(@Nullable Throwable reason) {
    stop(failures.conclude(reason, Failures.NO_INPUT), reason, true);
  }

  /** Ends the run, under every policy, because something other than a job has thrown. */
  public void fail(Throwable thrown, long index) {
    stop(failures.blame(thrown, index), thrown, true);
  }

  /** As {@link #fail}, under a limiter's lock. The jobs are cancelled by another thread. */
  public void failUnderLock(Throwable thrown) {
    markEnded(failures.blame(thrown, Failures.NO_INPUT), thrown, true);
    callRelief(0);
  }

  /** The run has ended when this returns, also for a caller that was not the first. */
  private void stop(boolean first, @Nullable Throwable reason, boolean cutShort) {
    markEnded(first, reason, cutShort);
    if (first) {
      cancelMembers(cutShort);
      callAfterCancel();
    }
  }

  private void markEnded(boolean first, @Nullable Throwable reason, boolean cutShort) {
    startNothingAfter(-1);
    ended = true;
    if (HeapReserve.isHeapFull(reason)) {
      HeapReserve.release();
      tasks.noteFullHeap();
    }
    if (first) {
      if (cutShort) {
        HeapReserve.releaseIfScarce();
      }
      owesAfterCancel.set(true);
      listener.wake();
    }
  }

  private void callAfterCancel() {
    try {
      if (owesAfterCancel.getAndSet(false)) {
        listener.afterCancel();
      }
    } catch (Throwable t) {
      failures.blame(t, Failures.NO_INPUT);
    }
  }

  /** Waits, through interrupts, until nothing of an ended run is left. */
  public void awaitClosed() {
    // The thread that ended the run may itself be waiting here, in a callback of a future.
    if (!tasks.heapWasFull()) {
      cancelMembers(false);
    }
    tasks.close();
  }

  // The exception.

  /** Whether the cause may be damage from a time-out whose job has not ended yet. */
  public boolean isUndecided() {
    return timeouts.any() && failures.mayBeDamageOfTimeout();
  }

  /** Whether the current thread must wait for that. It cannot if the run is waiting for it. */
  public boolean mustAwaitDecision() {
    return isUndecided() && !nesting.mayBeInside();
  }

  /**
   * Returns what the run throws, if anything. The choice is final, and the traces and the other
   * failures are attached, unless it {@link #isUndecided}.
   */
  public @Nullable Throwable report(boolean toCaller) {
    return isUndecided() ? failures.cause() : failures.report(toCaller);
  }
}
