package dev.inturn;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.push.GroupRun;
import dev.inturn.engine.state.ActiveTasks;
import org.jspecify.annotations.Nullable;

/** The one kind of subtask. It keeps its own result, and nothing of its task or its group. */
final class ForkedTask<R extends @Nullable Object> implements Subtask<R>, GroupRun.Receiver {
  private final ActiveTasks group;

  /** The result or the exception. Written before {@link #state}. */
  private @Nullable Object value;

  private volatile @Nullable State state;

  ForkedTask(ActiveTasks group) {
    this.group = group;
  }

  @Override
  public void settle(@Nullable Object result, @Nullable Throwable failure) {
    value = failure == null ? result : failure;
    state = failure == null ? State.SUCCEEDED : State.FAILED;
  }

  @Override
  public State state() {
    // Read first: once the run is closed, no state changes.
    boolean over = group.isClosed();
    State settled = state;
    return settled != null ? settled : over ? State.CANCELLED : State.UNFINISHED;
  }

  @Override
  @SuppressWarnings({"unchecked", "NullAway"}) // The task returned an R.
  public R get() {
    require(State.SUCCEEDED, "result");
    return (R) value;
  }

  @Override
  public Throwable exception() {
    require(State.FAILED, "exception");
    return (Throwable) requireNonNull(value);
  }

  @Override
  public String toString() {
    return "Subtask[" + state() + "]";
  }

  private void require(State needed, String what) {
    State now = state();
    if (now != needed) {
      throw new IllegalStateException(
          "the subtask has no " + what + ": it is " + now,
          now == State.FAILED ? (Throwable) value : null);
    }
  }
}
