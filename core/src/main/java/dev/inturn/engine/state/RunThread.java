package dev.inturn.engine.state;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.base.HeapReserve;
import dev.inturn.engine.scope.Assignment;
import dev.inturn.engine.scope.InterruptGate;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A thread of a run. Whatever it throws ends the run. */
public abstract class RunThread extends ActiveTasks.Member implements Runnable {
  protected final RunState state;

  // Set by the thread, first of all.
  private volatile @Nullable InterruptGate gate;
  private volatile @Nullable Assignment assignment;

  protected RunThread(RunState state) {
    this.state = state;
  }

  protected abstract void work() throws Exception;

  /** The index of the scope that the thread is in when it has not entered another. */
  protected long scopeIndex() {
    return Assignment.ARMED_JOB;
  }

  /** Starts the thread as a member of the run. If that fails, the run fails too. */
  public final boolean start() {
    try {
      return tryStart();
    } catch (Throwable t) {
      // The user's code may close the run as it ends, and must not wait for the current thread.
      state.runAsCallback(() -> state.abort(t));
      return false;
    }
  }

  /** As {@link #start}, but a failure is thrown. */
  public final boolean tryStart() {
    if (state.hasEnded() || !state.tasks.enter(this)) {
      return false;
    }
    try {
      startOn(state.threads.create(this));
      return true;
    } catch (Throwable t) {
      thread = null;
      state.tasks.leave(this);
      throw t;
    }
  }

  protected final void startOn(Thread created) {
    thread = created;
    created.start();
  }

  @Override
  public final void run() {
    try {
      InterruptGate own = new InterruptGate(state);
      assignment = Assignment.ofThread(state.nesting, own, scopeIndex());
      gate = own;
      work();
    } catch (Throwable t) {
      Throwable failure = t;
      try {
        failure = HeapReserve.unwrapped(t);
      } catch (OutOfMemoryError stillFull) {
        // Even finding a class takes memory, and the run must end all the same.
      }
      state.fail(failure, Failures.NO_INPUT);
    } finally {
      Assignment last = assignment;
      assignment = null;
      if (last != null) {
        last.close();
      }
      state.tasks.leave(this);
    }
  }

  /** For the thread itself, as are the next two. */
  public final Assignment assignment() {
    return requireNonNull(assignment);
  }

  public final InterruptGate gate() {
    return requireNonNull(gate);
  }

  /** Opens the thread to an interrupt for this job, and returns whether the job is wanted. */
  public final boolean arm(long index) {
    gate().arm(index);
    return state.begin(this, index);
  }

  protected final boolean isInCertainWait() {
    Assignment current = assignment;
    return current == null || current.isInCertainWait();
  }

  @Override
  protected long index() {
    InterruptGate own = gate;
    return own == null ? InterruptGate.DISARMED : own.armed();
  }

  /** It also unparks the thread, whose waits in the engine all look at the run's state. */
  @Override
  public final void cancelAfter(long lastWanted) {
    InterruptGate own = gate;
    if (own != null && state.interrupts) {
      own.interruptAfter(lastWanted);
    }
    Assignment current = assignment;
    if (current != null) {
      current.wake();
    }
    LockSupport.unpark(thread);
  }
}
