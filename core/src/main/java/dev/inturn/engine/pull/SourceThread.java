package dev.inturn.engine.pull;

import dev.inturn.Action;
import dev.inturn.engine.base.Flag;
import dev.inturn.engine.base.SharedThreads;
import dev.inturn.engine.base.Threads;
import dev.inturn.engine.scope.Scope;
import dev.inturn.engine.state.RunState;
import dev.inturn.engine.state.RunThread;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * A thread that calls into a source, and the only kind that a run may leave behind: some reads,
 * such as that of standard input, take no notice of an interrupt.
 */
final class SourceThread extends RunThread {
  /** It waits several times briefly, so that one pause of the JVM does not use up the wait. */
  private static final int GRACE_WAITS = 5;

  private static final long GRACE_WAIT_MILLIS = 25;

  private final boolean interruptible;
  private final Action<?> body;
  private final Flag stopped = new Flag();

  /** Stays open until the source is closed, so that runs which it has opened stay nested. */
  volatile @Nullable Scope scope;

  SourceThread(RunState state, boolean interruptible, Action<?> body) {
    super(state);
    this.interruptible = interruptible;
    this.body = body;
  }

  /**
   * Interrupts the thread once, unless it only waits for room. That may block for as long as the
   * read does, so a shared thread sends it.
   */
  void stop(boolean waitsForRoom) {
    Thread started = thread;
    LockSupport.unpark(started);
    boolean mayRead = !waitsForRoom && started != null && started.isAlive();
    if (interruptible && mayRead && !stopped.getAndSet(true)) {
      state.failures.interrupts(0);
      try {
        SharedThreads.INSTANCE.execute(new SharedThreads.Task(() -> cancelAfter(-1)));
      } catch (OutOfMemoryError noThread) {
        cancelAfter(-1);
      }
    }
  }

  void startReading() {
    startOn(state.threads.createReader(this));
  }

  @Override
  protected void work() throws Exception {
    if (interruptible) {
      gate().arm(0);
    }
    try {
      body.run();
    } finally {
      gate().disarm();
      scope = assignment().scope();
      assignment().detach();
    }
  }

  @Override
  protected long scopeIndex() {
    return Scope.NO_JOB;
  }

  /** Waits for the thread to end. Returns false if it stayed in the source and was abandoned. */
  boolean awaitEnd(boolean mayAbandon) {
    Thread started = thread;
    for (int waits = 0; started != null && started.isAlive(); ) {
      if (waits == GRACE_WAITS) {
        return false;
      }
      Threads.join(started, GRACE_WAIT_MILLIS);
      waits = !mayAbandon || isInCertainWait() ? 0 : waits + 1;
    }
    return true;
  }
}
