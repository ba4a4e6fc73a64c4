package dev.inturn.engine;

/**
 * A thread that calls into a source, and the only kind that a run may leave behind: some reads,
 * such as that of standard input, take no notice of an interrupt.
 */
final class SourceThread extends Occupant {
  /** The grace is several short waits, so that one pause of the JVM does not use it up. */
  private static final int GRACE_WAITS = 5;

  private static final long GRACE_WAIT_MILLIS = 25;

  private final Runnable body;

  /** Whether the thread is somewhere that it is sure to come back from. Written by the thread. */
  private volatile boolean trusted = true;

  SourceThread(Run<?> run, Runnable body) {
    super(run);
    this.body = body;
  }

  /** Runs the engine's own wait, during which the current thread, if it is one of these, stays. */
  static void unabandonable(Runnable wait) {
    if (current() instanceof SourceThread self && !self.trusted) {
      self.trusted = true;
      try {
        wait.run();
      } finally {
        self.trusted = false;
      }
    } else {
      wait.run();
    }
  }

  void start(Threads threads) {
    Thread created = threads.createReader(this);
    thread = created;
    created.start();
  }

  @Override
  void work() {
    trusted = false;
    body.run();
  }

  @Override
  void leave() {
    trusted = true;
  }

  void interrupt() {
    if (thread != null) {
      thread.interrupt();
    }
  }

  /** Waits for the thread to end. Returns false if it stayed in the source and was abandoned. */
  boolean awaitOrAbandon() {
    Thread started = thread;
    for (int waits = 0; started != null && started.isAlive(); waits = trusted ? 0 : waits + 1) {
      if (waits == GRACE_WAITS) {
        return false;
      }
      Threads.join(started, GRACE_WAIT_MILLIS);
    }
    return true;
  }
}
