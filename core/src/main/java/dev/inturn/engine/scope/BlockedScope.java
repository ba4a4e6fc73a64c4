package dev.inturn.engine.scope;

import dev.inturn.Action;
import dev.inturn.engine.base.Throwables;
import dev.inturn.engine.base.WaitSet;
import dev.inturn.engine.limit.PermitSet;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The one blocked state. Every wait that inturn causes enters it, for the jobs that the wait holds
 * up. Closing takes back what they have lent, which can block: hold no lock of the run then.
 *
 * <p>What is awaited has a <em>home</em>: the scope in which it was opened. A wait holds up the
 * thread's own job, and then every enclosing job that does not contain that home. It stops at one
 * that does, because to that job the wait is a part of its own work. A helper thread stands for its
 * job only if the wait may need what the job holds.
 */
public final class BlockedScope implements AutoCloseable {
  private enum Kind {
    /**
     * For a run, a barrier, room in a window or bytes to read. Permits are lent, and so is the slot
     * of a job that waits for something outside it. The time runs.
     */
    AWAITING,

    /** For room to write. Permits and the slot are lent, and the time stops. */
    PAUSED,

    /**
     * In a write to a shared destination, which an interrupt would close. Nothing is lent. The
     * time-out and cancels wait for the write, and one that stalls does not count as running time.
     */
    WRITING
  }

  /** A job that is held up. The list runs from the outermost to the innermost. */
  private static final class Reached {
    final Scope scope;
    final boolean lendsSlot;
    final @Nullable Reached next;
    WaitSet.@Nullable Waiter waiter;

    Reached(Scope scope, boolean lendsSlot, @Nullable Reached next) {
      this.scope = scope;
      this.lendsSlot = lendsSlot;
      this.next = next;
    }
  }

  /** For a thread that works for no run. */
  public static final BlockedScope NONE = new BlockedScope(Kind.AWAITING, null);

  private final Kind kind;
  private final @Nullable Scope home;
  private @Nullable Reached reached;

  // For a write.
  private volatile @Nullable InterruptGate gate;
  private @Nullable BooleanSupplier outerHold;

  private BlockedScope(Kind kind, @Nullable Scope home) {
    this.kind = kind;
    this.home = home;
  }

  /** For a wait on a run: for its results, its end, a barrier or room in its window. */
  public static BlockedScope awaiting(Nesting run) {
    return enter(Kind.AWAITING, run.opener, run.limiters, null);
  }

  /** For a wait on something other than a run. */
  public static BlockedScope awaiting(@Nullable Scope home) {
    return enter(Kind.AWAITING, home, null, null);
  }

  /** For a wait on room to write, to something other than an output group. */
  public static BlockedScope paused(@Nullable Scope home) {
    return enter(Kind.PAUSED, home, null, null);
  }

  /** For a wait on room in an output group. It holds up the stream's owner, whoever writes. */
  public static BlockedScope paused(Nesting group, @Nullable Scope owner) {
    return enter(Kind.PAUSED, group.opener, group.limiters, owner);
  }

  /**
   * For a write to a group's destination. The thread gets no interrupt of ours before the write or
   * the group has ended. In the second case, the group must call {@link #sendHeldInterrupt}.
   */
  public static BlockedScope writing(Nesting group, @Nullable Scope owner, BooleanSupplier ended) {
    BlockedScope blocked = enter(Kind.WRITING, group.opener, PermitSet.NONE, owner);
    if (Assignment.top() instanceof Assignment assignment && assignment.gate != null) {
      blocked.outerHold = assignment.gate.hold(ended);
      blocked.gate = assignment.gate;
    }
    return blocked;
  }

  /** {@code needed} are the permits that the awaited thing needs, or null if that is not known. */
  private static BlockedScope enter(
      Kind kind, @Nullable Scope home, @Nullable PermitSet needed, @Nullable Scope owner) {
    Object top = Assignment.top();
    if (top == null && owner == null) {
      return NONE;
    }
    BlockedScope blocked = new BlockedScope(kind, home);
    try {
      for (; top instanceof Assignment assignment; top = assignment.below) {
        blocked.reach(assignment.scope(), true);
      }
      Scope helped = Assignment.scopeOf(top);
      blocked.reach(helped, isNeeded(helped, needed));
      blocked.reach(owner, false);
      blocked.reachHelped(home, needed);
    } catch (Throwable t) {
      blocked.close();
      throw t;
    }
    return blocked;
  }

  private static boolean isNeeded(@Nullable Scope job, @Nullable PermitSet needed) {
    return needed == null
        || (job instanceof AttemptScope attempt && attempt.permits.overlaps(needed));
  }

  /** A job lends its permits when a run that its helper has opened comes to need them. */
  private void reachHelped(@Nullable Scope innermost, @Nullable PermitSet needed) {
    for (Scope scope = innermost; scope != null && needed != null; scope = scope.outer()) {
      Nesting run = scope.run;
      Scope helped = run != null && run.openedByHelper ? run.opener : null;
      if (helped != null && !helped.hasEnded() && isNeeded(helped, needed)) {
        block(helped, false);
      }
    }
  }

  private void reach(@Nullable Scope innermost, boolean waitsItself) {
    for (Scope scope = innermost; scope != null && !scope.hasEnded(); scope = scope.outer()) {
      if (scope.contains(home)) {
        if (scope == innermost && waitsItself) {
          block(scope, kind == Kind.PAUSED);
        }
        return;
      }
      block(scope, true);
    }
  }

  private void block(Scope scope, boolean lendsSlot) {
    AttemptScope attempt = scope instanceof AttemptScope holding ? holding : null;
    if (hasReached(scope)
        || (kind == Kind.WRITING && (attempt == null || !attempt.timer.hasLimit()))) {
      return;
    }
    Reached job = new Reached(scope, lendsSlot, reached);
    job.waiter = kind == Kind.WRITING ? null : scope.blocked.add();
    reached = job;
    if (attempt == null) {
      return;
    } else if (kind == Kind.WRITING) {
      attempt.timer.beginWrite();
      return;
    } else if (kind == Kind.PAUSED) {
      attempt.timer.pause();
    }
    attempt.lend(lendsSlot);
  }

  private boolean hasReached(Scope scope) {
    Reached job = reached;
    while (job != null && job.scope != scope) {
      job = job.next;
    }
    return job != null;
  }

  /**
   * Whether a job that this holds up is cancelled, in a run without interrupts. The thread is
   * unparked when that happens.
   */
  public boolean isCancelledQuietly() {
    Reached job = reached;
    while (job != null && !job.scope.isCancelledQuietly()) {
      job = job.next;
    }
    return job != null;
  }

  /** Sends the interrupt that a write has held back, if its group has ended. For any thread. */
  public void sendHeldInterrupt() {
    InterruptGate held = gate;
    if (held != null) {
      held.sendUnlessHeld();
    }
  }

  /**
   * Runs an interruptible wait and closes this. Throws what the wait throws, undeclared. An
   * interrupt that ends the wait also spares the job the wait for its permits, whose holders it may
   * be about to cancel.
   */
  public void closeAfter(Action<?> wait) throws InterruptedException {
    boolean flagged = false;
    try {
      wait.run();
    } catch (InterruptedException e) {
      flagged = !Thread.currentThread().isInterrupted();
      Thread.currentThread().interrupt();
      throw e;
    } catch (Exception e) {
      throw Throwables.<RuntimeException>rethrow(e);
    } finally {
      close();
      if (flagged) {
        boolean unused = Thread.interrupted();
      }
    }
  }

  /** The outermost job comes first, so that its permit is never awaited under an inner one. */
  @Override
  public void close() {
    for (Reached job = reached; job != null; job = job.next) {
      reached = job.next;
      if (job.scope instanceof AttemptScope attempt) {
        unblock(attempt, job.lendsSlot);
      }
      if (kind != Kind.WRITING) {
        job.scope.blocked.remove(job.waiter);
      }
    }
    InterruptGate held = gate;
    if (held != null) {
      held.hold(outerHold);
    }
  }

  private void unblock(AttemptScope attempt, boolean lentSlot) {
    if (kind == Kind.WRITING) {
      attempt.timer.endWrite();
      return;
    }
    attempt.takeBack(lentSlot);
    if (kind == Kind.PAUSED) {
      attempt.timer.resume();
    }
  }
}
