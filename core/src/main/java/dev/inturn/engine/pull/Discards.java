package dev.inturn.engine.pull;

import dev.inturn.engine.scope.Assignment;
import dev.inturn.engine.scope.BlockedScope;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.Hooks;
import dev.inturn.engine.state.RunState;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Calls a run's discard hook, one call at a time. */
final class Discards<V extends @Nullable Object> {
  private final @Nullable Consumer<? super V> cleanup;
  private final RunState state;

  /** Lets one thread at a time call the hook. */
  private final ReentrantLock oneAtATime = new ReentrantLock();

  Discards(@Nullable Consumer<? super V> cleanup, RunState state) {
    this.cleanup = cleanup;
    this.state = state;
  }

  boolean isOn() {
    return cleanup != null;
  }

  /** A thread that waits for the lock lends its permits, which the hook may need. */
  void discard(V value) {
    Consumer<? super V> hook = cleanup;
    if (hook == null) {
      return;
    }
    boolean free = oneAtATime.tryLock();
    try (BlockedScope ignored = free ? BlockedScope.NONE : BlockedScope.awaiting(state.nesting)) {
      if (!free) {
        oneAtATime.lock();
      }
      try (Assignment inside = Assignment.ofCallback(state.nesting)) {
        Hooks.call(state, Failures.NO_INPUT, () -> hook.accept(value));
      } finally {
        oneAtATime.unlock();
      }
    }
  }
}
