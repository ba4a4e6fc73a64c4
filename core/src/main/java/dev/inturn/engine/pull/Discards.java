package dev.inturn.engine.pull;

import dev.inturn.engine.events.Hooks;
import dev.inturn.engine.scope.Assignment;
import dev.inturn.engine.scope.BlockedScope;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.RunState;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Calls a run's discard hook, one call at a time. */
final class Discards<V extends @Nullable Object> {
  private final @Nullable Consumer<V> cleanup;
  private final RunState state;
  private final Hooks hooks;

  /** Guards nothing of the engine's: it only keeps the calls apart. */
  private final ReentrantLock oneAtATime = new ReentrantLock();

  Discards(@Nullable Consumer<V> cleanup, RunState state, Hooks hooks) {
    this.cleanup = cleanup;
    this.state = state;
    this.hooks = hooks;
  }

  boolean isOn() {
    return cleanup != null;
  }

  /** The call that is under way may need the permits of the thread that waits for it. */
  void discard(V value) {
    Consumer<V> hook = cleanup;
    if (hook == null) {
      return;
    }
    boolean free = oneAtATime.tryLock();
    try (BlockedScope ignored = free ? BlockedScope.NONE : BlockedScope.awaiting(state.nesting())) {
      if (!free) {
        oneAtATime.lock();
      }
      try (Assignment inside = Assignment.ofCallback(state.nesting())) {
        hooks.call(Failures.NO_INPUT, () -> hook.accept(value));
      } finally {
        oneAtATime.unlock();
      }
    }
  }
}
