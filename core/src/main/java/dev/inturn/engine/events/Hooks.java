package dev.inturn.engine.events;

import dev.inturn.Action;
import dev.inturn.engine.base.Throwables;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.RunState;
import org.jspecify.annotations.Nullable;

/**
 * Calls the user's hooks: listeners, the weigher, the predicates of a retry and a limiter, and the
 * discard hook. The caller holds no lock of the engine. It is in a scope, so whatever permits it
 * still has are lent as soon as the hook waits for a run. What a hook throws ends the run.
 */
public final class Hooks {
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
   * Runs the engine's own code, which calls hooks, in a context and on a thread of the engine's
   * own. If a carrier throws, that ends the run, and the code runs without it.
   */
  public void inContext(Context context, Runnable body) {
    if (context.isEmpty()) {
      body.run();
      return;
    }
    Guarded guarded = new Guarded(body);
    call(Failures.NO_INPUT, () -> context.run(guarded));
    if (!guarded.begun) {
      body.run();
    }
    Throwables.rethrowIfAny(guarded.thrown);
  }

  /** Keeps what the code throws apart from what a carrier throws. */
  private static final class Guarded implements Action<RuntimeException> {
    private final Runnable body;
    boolean begun;
    @Nullable Throwable thrown;

    Guarded(Runnable body) {
      this.body = body;
    }

    @Override
    public void run() {
      begun = true;
      try {
        body.run();
      } catch (Throwable t) {
        thrown = t;
      }
    }
  }
}
