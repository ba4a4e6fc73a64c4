package dev.inturn.engine;

import static java.util.Objects.requireNonNull;

import dev.inturn.Subtask;
import dev.inturn.Task;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A run with no order to keep, and so no consumer: each worker settles its own subtask. */
public final class GroupRun extends PushRun<GroupRun.Fork<?>> {
  /** The one kind of subtask. */
  public static final class Fork<R extends @Nullable Object> implements Subtask<R> {
    private final GroupRun run;

    /** Dropped when the task has ended, so that a kept subtask keeps its result alone. */
    private @Nullable Task<? extends R, ?> task;

    /** The result or the exception. Written before {@link #state}. */
    private @Nullable Object value;

    private volatile @Nullable State state;

    private Fork(GroupRun run, Task<? extends R, ?> task) {
      this.run = run;
      this.task = Checks.given("task", task);
    }

    @Override
    public State state() {
      // Read first: once the run is closed, no state changes.
      boolean over = run.roster.isClosed();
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

  private GroupRun(Settings settings) {
    super(settings, Window.Order.NONE);
  }

  public static GroupRun open(Settings settings) {
    GroupRun run = new GroupRun(settings);
    run.startDeadline();
    return run;
  }

  public <R extends @Nullable Object> Subtask<R> fork(Task<? extends R, ?> task)
      throws InterruptedException {
    Fork<R> fork = new Fork<>(this, task);
    push(fork, false, null);
    return fork;
  }

  public <R extends @Nullable Object> Optional<Subtask<R>> tryFork(Task<? extends R, ?> task) {
    Fork<R> fork = new Fork<>(this, task);
    return tryPush(fork, true) ? Optional.of(fork) : Optional.empty();
  }

  @Override
  @Nullable Object call(Entry<Fork<?>> entry) throws Exception {
    return requireNonNull(entry.input().task).call();
  }

  @Override
  void publish(Entry<Fork<?>> entry) {
    Fork<?> fork = entry.input();
    fork.task = null;
    fork.value = entry.value;
    fork.state = entry.failed ? Subtask.State.FAILED : Subtask.State.SUCCEEDED;
    announce(entry);
    release(entry);
  }
}
