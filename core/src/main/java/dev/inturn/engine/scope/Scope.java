package dev.inturn.engine.scope;

import dev.inturn.engine.base.WaitSet;
import org.jspecify.annotations.Nullable;

/**
 * One piece of work for a run, on however many threads: an attempt at a job with its hooks, a
 * handler, or the reading of a source. Runs that it opens are nested in it until it ends.
 */
public class Scope implements AutoCloseable {
  /** The index of the run's consumer, which every job's turn waits for. */
  public static final long CONSUMER = -1;

  /** The index of work that belongs to no job. */
  public static final long NO_JOB = Long.MAX_VALUE;

  final long index;

  /** The threads that are blocked for this scope. */
  final WaitSet blocked = new WaitSet();

  /** Null once the scope has ended, so that what it has opened does not keep its run alive. */
  volatile @Nullable Nesting run;

  Scope(Nesting run, long index) {
    this.run = run;
    this.index = index;
  }

  /** Returns the scope that the current thread works in or helps, if any. */
  public static @Nullable Scope current() {
    return Assignment.scopeOf(Assignment.top());
  }

  final boolean hasEnded() {
    return run == null;
  }

  /** Returns the scope in which this one's run was opened. */
  final @Nullable Scope outer() {
    Nesting nesting = run;
    return nesting == null ? null : nesting.opener;
  }

  /** Whether {@code other} is this scope or is nested in it. */
  final boolean contains(@Nullable Scope other) {
    Scope scope = other;
    while (scope != null && scope != this) {
      scope = scope.outer();
    }
    return scope != null;
  }

  boolean isCancelledQuietly() {
    Nesting nesting = run;
    return nesting != null && nesting.cancellation.isCancelledQuietly(index);
  }

  /** Makes the threads that are blocked for this scope look again. */
  public final void wake() {
    blocked.wakeAll();
  }

  /** Gives back the permits for good, if there are any. */
  public void releasePermits() {}

  /** Ends the scope, and gives back whatever it still holds. */
  @Override
  public void close() {
    run = null;
    wake();
  }
}
