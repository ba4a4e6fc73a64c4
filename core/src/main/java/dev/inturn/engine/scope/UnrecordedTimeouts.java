package dev.inturn.engine.scope;

import dev.inturn.engine.base.WaitSet;
import java.util.concurrent.atomic.AtomicInteger;

/** Counts the attempts that have timed out and not yet ended. Each may have closed a channel. */
public final class UnrecordedTimeouts {
  private final AtomicInteger count = new AtomicInteger();
  private final WaitSet waiters = new WaitSet();

  void add(int change) {
    if (count.addAndGet(change) == 0) {
      waiters.wakeAll();
    }
  }

  public boolean any() {
    return count.get() > 0;
  }

  public void awaitNone() throws InterruptedException {
    waiters.await(() -> !any());
  }
}
