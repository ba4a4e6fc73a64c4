package dev.inturn.engine.push;

import dev.inturn.Task;
import dev.inturn.engine.base.Checks;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.state.Hooks;
import org.jspecify.annotations.Nullable;

/** A run with no order to keep, and so no consumer: each worker settles its own task. */
public final class GroupRun extends PushRun<GroupRun.Fork> {
  /** Receives a task's outcome. It does not refer to the task, so the user may keep it. */
  public interface Receiver {
    void settle(@Nullable Object value, @Nullable Throwable failure);
  }

  /** A task, the object that the user has given for it, and its receiver. */
  public record Fork(Task<?, ?> task, Object given, Receiver receiver) {
    public Fork {
      Checks.given("task", task);
    }
  }

  public GroupRun(Settings settings) {
    super(settings, false);
    engine.start();
  }

  public void fork(Fork fork) throws InterruptedException {
    push(fork, false, null);
  }

  public boolean tryFork(Fork fork) {
    return tryPush(fork, null, true);
  }

  @Override
  Object asGiven(Fork fork) {
    return fork.given();
  }

  @Override
  public @Nullable Object call(long index, Fork fork) throws Exception {
    return fork.task().call();
  }

  @Override
  public void settle(long index, Fork fork, @Nullable Object value, @Nullable Entry<Fork> entry) {
    fork.receiver().settle(value, entry == null ? null : entry.failure());
    if (entry != null) {
      Context context = settings.listeners().isEmpty() ? Context.EMPTY : entry.context;
      Hooks.inContext(state, context, () -> engine.listeners().delivered(entry));
    }
    entrance.release(index, entry == null || entry.failure() == null);
  }
}
