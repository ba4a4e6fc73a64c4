package dev.inturn.engine.events;

import dev.inturn.Action;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.RunState;

/**
 * Calls the user's hooks: listeners, the weigher, the retry predicate and the discard hook. The
 * caller holds no lock of the engine. It is in a scope, so whatever permits it still has are lent
 * as soon as the hook waits for a run. What a hook throws ends the run.
 */
public final class Hooks {
  /** A context that is in place. Closing it throws nothing. */
  public interface Installed extends AutoCloseable {
    @Override
    void close();
  }

  private static final Installed NOTHING = () -> {};

  private final RunState state;

  public Hooks(RunState state) {
    this.state = state;
  }

  public void call(long index, Action<?> hook) {
    try {
      hook.run();
    } catch (Throwable t) {
      state.fail(t, index);
    }
  }

  /**
   * Installs a context for the hooks that follow, on a thread of the engine's own. If a carrier
   * throws, that ends the run, and the hooks are called without it.
   */
  public Installed install(Context context) {
    if (context.isEmpty()) {
      return NOTHING;
    }
    try {
      AutoCloseable installed = context.install();
      return () -> call(Failures.NO_INPUT, installed::close);
    } catch (Throwable t) {
      state.fail(t, Failures.NO_INPUT);
      return NOTHING;
    }
  }
}
