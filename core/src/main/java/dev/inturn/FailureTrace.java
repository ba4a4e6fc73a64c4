package dev.inturn;

import java.util.concurrent.atomic.AtomicLong;

/**
 * Attached as a suppressed exception to the failure that ends a run, and never thrown. It names the
 * input that failed and holds the stack of the caller, which the job's own stack does not show.
 *
 * <p>Beside it are attached up to 100 of the run's other failures, earliest inputs first.
 * Exceptions that only report a job's cancellation are neither attached nor counted. An exception
 * that ends run after run, such as that of a cached future, stops growing at 101 suppressed
 * exceptions.
 */
public final class FailureTrace extends Exception {
  private static final long serialVersionUID = 1;

  private final long index;

  /** Shared with the run, since jobs can still fail while it winds down. */
  private final AtomicLong failureCount;

  final transient int depth;

  private FailureTrace(long index, AtomicLong failureCount, int depth) {
    this.depth = depth;
    this.index = index;
    this.failureCount = failureCount;
  }

  static Throwable of(long index, AtomicLong failureCount, int depth) {
    return new FailureTrace(index, failureCount, depth);
  }

  /**
   * Returns the position of the input or task that failed, counted from 0, or -1 if the run ended
   * for another reason, such as an interrupt.
   */
  public long index() {
    return index;
  }

  /** Returns how many failures the run had in all, attached or not. */
  public long failureCount() {
    return failureCount.get();
  }

  @Override
  public String getMessage() {
    long count = failureCount();
    return (index < 0 ? "the run was stopped" : "failed at input index " + index)
        + (count > 1 || index < 0 ? "; failures in all: " + count : "");
  }
}
