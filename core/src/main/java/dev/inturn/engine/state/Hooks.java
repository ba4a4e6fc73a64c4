package dev.inturn.engine.state;

import dev.inturn.Action;
import dev.inturn.engine.config.Context;

/**
 * Calls the user's hooks: listeners, the weigher, the predicates of a retry and a limiter, and the
 * discard hook. The caller holds no lock of the engine. It is in a scope, so whatever permits it
 * still has are lent as soon as the hook waits for a run. What a hook throws ends the run.
 */
public final class Hooks {
  private Hooks() {}

  /** It also serves for the engine's own code, on a thread that would lose its exception. */
  public static void call(RunState run, long index, Action<?> hook) {
    try {
      hook.run();
    } catch (Throwable t) {
      run.fail(t, index);
    }
  }

  /**
   * Runs the engine's own code, which calls hooks, in a context and on a thread of the engine's
   * own. If a carrier throws, that ends the run, and the code runs without it.
   */
  public static void inContext(RunState run, Context context, Runnable body) {
    if (context.isEmpty()) {
      body.run();
      return;
    }
    Context.Call call = new Context.Call(body::run);
    call(run, Failures.NO_INPUT, () -> context.run(call::run));
    call.run();
    call.rethrow();
  }
}
