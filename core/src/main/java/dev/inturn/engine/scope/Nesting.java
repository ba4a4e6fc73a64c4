package dev.inturn.engine.scope;

import dev.inturn.engine.limit.PermitSet;
import org.jspecify.annotations.Nullable;

/**
 * A run's place among other runs, and the one test for being inside it. A run that a job opens is
 * nested in that job for as long as the job lasts.
 */
public final class Nesting {
  /** The limiters that the run's jobs need, and those of its earlier stages. */
  PermitSet limiters;

  final Cancellation cancellation;

  /** The scope in which the run was opened. */
  final @Nullable Scope opener;

  final boolean openedByHelper;

  /** How many runs were around this one when it was opened. */
  public final int depth;

  /** Describes a run that the current thread is opening. */
  public Nesting(PermitSet limiters, Cancellation cancellation) {
    this.limiters = limiters;
    this.cancellation = cancellation;
    Object top = Assignment.top();
    opener = Assignment.scopeOf(top);
    openedByHelper = top != null && !(top instanceof Assignment);
    Nesting outer = opener == null ? null : opener.run;
    depth = outer == null ? 0 : outer.depth + 1;
  }

  /** Called before the run starts, as is the next. */
  public void mayNeedAnyLimiter() {
    limiters = PermitSet.UNKNOWN;
  }

  public void alsoNeeds(Nesting earlierStage) {
    limiters = limiters.with(earlierStage.limiters);
  }

  /**
   * Whether this run is sure to wait for the current thread: in a job, a handler, a hook or a
   * future's callback, of this run or of one that is nested in it.
   */
  public boolean isInside() {
    return holds(Long.MAX_VALUE, false);
  }

  /** As {@link #isInside}, but only in the consumer or in a job whose index is below this one. */
  public boolean isInsideBefore(long index) {
    return holds(index - 1, false);
  }

  /** As {@link #isInside}, or in a helper, which its job may be waiting for. */
  public boolean mayBeInside() {
    return holds(Long.MAX_VALUE, true);
  }

  /** It allocates nothing, since closing a run asks it. */
  private boolean holds(long last, boolean helpers) {
    Object top = Assignment.top();
    for (; top instanceof Assignment assignment; top = assignment.below) {
      if (assignment.run == this
          ? assignment.index() <= last
          : encloses(assignment.run, last, helpers)) {
        return true;
      }
    }
    Scope helped = helpers ? Assignment.scopeOf(top) : null;
    Nesting run = helped == null ? null : helped.run;
    return run != null && (run == this || encloses(run, last, true));
  }

  private boolean encloses(Nesting inner, long last, boolean helpers) {
    for (Nesting run = inner; run != null && (helpers || !run.openedByHelper); ) {
      Scope scope = run.opener;
      run = scope == null ? null : scope.run;
      if (scope != null && run == this) {
        return scope.index <= last;
      }
    }
    return false;
  }
}
