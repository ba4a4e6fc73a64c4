package dev.inturn.kafka;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.Action;
import org.jspecify.annotations.Nullable;

/** Lets the end of a run interrupt code that the run itself would not: that of a listener. */
final class Interruptible {
  @GuardedBy("this")
  private @Nullable Thread thread;

  @GuardedBy("this")
  private boolean ended;

  /** One thread at a time may. After the end, the action is not run. */
  void run(Action<?> action) throws Exception {
    synchronized (this) {
      if (ended) {
        return;
      }
      thread = Thread.currentThread();
    }
    try {
      action.run();
    } finally {
      synchronized (this) {
        thread = null;
        boolean unused = ended && Thread.interrupted();
      }
    }
  }

  synchronized void end() {
    if (!ended && thread != null) {
      thread.interrupt();
    }
    ended = true;
  }
}
