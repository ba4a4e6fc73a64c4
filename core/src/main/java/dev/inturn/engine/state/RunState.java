package dev.inturn.engine.state;

import dev.inturn.engine.base.HeapReserve;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.base.Threads;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.scope.Nesting;
import dev.inturn.engine.scope.Scope;
import dev.inturn.engine.state.Failures.Failure;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The life cycle of a run. Cancelling is one number, the last index that is still wanted, and it
 * only falls. Ending the run allocates nothing before the waiting threads are woken and the jobs
 * interrupted, so it works on a full heap.
 */
public final class RunState {
  /** What the other parts of a run do when it ends. Each is called once, on the ending thread. */
  public interface EndListener {
    /** Wakes whoever waits for the run. It must not allocate. */
    void wake();

    /** Called after the jobs were told to stop. It may call the user's code. */
    void afterCancel();
  }

  private final Nesting nesting;
  private final Failures failures;
  private final Threads threads;
  private final ActiveTasks tasks = new ActiveTasks();
  private final EndListener listener;
  private final boolean interrupts;
  private final LongSupplier patience = this::patience;

  /** Written under the lock. */
  private volatile long lastWanted = Long.MAX_VALUE;

  private volatile boolean ended;

  private volatile boolean heapWasFull;

  /** Begins a run that the current thread opens. */
  public RunState(Settings settings, EndListener listener) {
    HeapReserve.maintain();
    this.listener = listener;
    this.interrupts = settings.interrupts;
    this.nesting = new Nesting(settings.limiters, index -> !interrupts && isCancelled(index));
    this.failures = new Failures(settings.traces, nesting.depth());
    this.threads =
        new Threads(
            settings.threadFactory, settings.platformThreads, settings.describe.apply(0).name());
  }

  public Nesting nesting() {
    return nesting;
  }

  public Failures failures() {
    return failures;
  }

  public Threads threads() {
    return threads;
  }

  public ActiveTasks tasks() {
    return tasks;
  }

  /** Whether a cancel interrupts jobs and cancels their futures. */
  public boolean interrupts() {
    return interrupts;
  }

  public long lastWanted() {
    return lastWanted;
  }

  /** Whether the job has not been cancelled. */
  public boolean wants(long index) {
    return index <= lastWanted;
  }

  private boolean isCancelled(long index) {
    return ended || (index != Scope.NO_JOB && !wants(index));
  }

  /** Whether nothing has been cancelled, so that more input could still be run. */
  public boolean isOpen() {
    return lastWanted == Long.MAX_VALUE;
  }

  public boolean hasEnded() {
    return ended;
  }

  /**
   * Returns whether a job is wanted that a member has just taken up, with a volatile write or by
   * entering. If so, a later cancel will reach the member.
   */
  public boolean begin(ActiveTasks.Member member, long index) {
    if (!isOpen() && wants(index)) {
      tasks.started(member, index);
    }
    return wants(index);
  }

  /** Cancels the jobs above {@code last}, for a failure that waits for its turn. */
  public void cancelAfter(long last, long failedIndex, Throwable failure) {
    failures.cancelsAfter(last, failedIndex, failure);
    lower(last);
    for (var member = tasks.nextAfter(last); member != null; member = tasks.nextAfter(last)) {
      cancel(member, last);
    }
  }

  /** Cancels the job of a member that a cancel has missed, as {@link #begin} has told it. */
  public void cancelLate(ActiveTasks.Member member) {
    cancel(member, lastWanted);
  }

  private void cancel(ActiveTasks.Member member, long last) {
    if (interrupts) {
      failures.interrupts(member.index());
    }
    member.cancelAfter(last);
  }

  private synchronized void lower(long last) {
    if (last < lastWanted) {
      lastWanted = last;
    }
  }

  /** Called after each job and each turn. */
  public void watchHeap() {
    OutOfMemoryError full = HeapReserve.maintain();
    if (full != null && !ended) {
      fail(full, Failures.NO_INPUT);
    }
  }

  /** Ends the run, unless it has ended: with a failure that is already recorded, or cleanly. */
  public void end(@Nullable Throwable cause, long index) {
    stop(failures.conclude(cause, index), cause, cause != null);
  }

  /** Ends a run whose every job has had its turn, with the earliest failure if there was one. */
  public void complete() {
    Failure first = failures.earliest();
    end(first == null ? null : first.thrown(), first == null ? Failures.NO_INPUT : first.index());
  }

  /** Ends the run for a reason, or for none, that no longer matters if it has ended already. */
  public void abort(@Nullable Throwable reason) {
    stop(failures.conclude(reason, Failures.NO_INPUT), reason, true);
  }

  /** Ends the run, under every policy, because something other than a job has thrown. */
  public void fail(Throwable thrown, long index) {
    stop(failures.blame(thrown, index), thrown, true);
  }

  /** The run has ended when this returns, also for a caller that was not the first. */
  private void stop(boolean first, @Nullable Throwable reason, boolean cutShort) {
    lower(-1);
    ended = true;
    if (HeapReserve.isHeapFull(reason)) {
      heapWasFull = true;
      HeapReserve.release();
      tasks.wakeClosers();
    }
    if (first) {
      if (cutShort) {
        HeapReserve.releaseIfScarce();
      }
      listener.wake();
      cancelAll();
      try {
        listener.afterCancel();
      } catch (Throwable t) {
        failures.blame(t, Failures.NO_INPUT);
      }
    }
  }

  private void cancelAll() {
    for (var member = tasks.nextToCancel(); member != null; member = tasks.nextToCancel()) {
      try {
        member.cancelAfter(-1);
      } catch (Throwable t) {
        failures.blame(t, Failures.NO_INPUT);
      }
    }
  }

  /** After a full heap, closing must not wait for ever for a thread that the JDK has lost. */
  private long patience() {
    return heapWasFull ? HeapReserve.GRACE_NANOS : Limits.UNBOUNDED;
  }

  /** Waits, through interrupts, until nothing of an ended run is left. */
  public void awaitClosed() {
    // The thread that ended the run may itself be waiting here, in a callback of a future.
    if (!heapWasFull) {
      cancelAll();
    }
    tasks.close(patience);
  }
}
