package dev.inturn;

import dev.inturn.engine.base.Checks;
import dev.inturn.engine.push.GroupRun;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Tasks with a common goal and no order. The first failure cancels the rest; under {@link
 * Jobs#keepGoing} all of them run, and {@link #join} throws the failure of the earliest fork with
 * the others attached.
 *
 * <pre>{@code
 * try (TaskGroup<IOException> group = Jobs.atMost(8).group()) {
 *   Subtask<User> user = group.fork(() -> fetchUser(id));
 *   Subtask<List<Order>> orders = group.fork(() -> fetchOrders(id));
 *   group.join();
 *   return new Page(user.get(), orders.get());
 * }
 * }</pre>
 *
 * <h2>Threads</h2>
 *
 * <p>Any thread may call any method, and tasks may fork into their own group. A fork that races
 * {@code join} is either waited for or throws: no task starts after {@code join} has returned. The
 * window counts the tasks that are forked and have not ended.
 *
 * <h2>After the end</h2>
 *
 * <p>Once a failure has ended the run, forking throws that same failure, also in callers that were
 * blocked. After {@link #cancel} or {@link #close} it throws {@code CancellationException}, and
 * after {@link #join}, {@code IllegalStateException}. After a {@linkplain Jobs#stopOn stop} it
 * throws {@link RunStoppedException}.
 *
 * @param <X> the checked exception of the tasks
 */
public final class TaskGroup<X extends Exception> implements AutoCloseable {
  private final GroupRun run;

  TaskGroup(GroupRun run) {
    this.run = run;
  }

  /**
   * Adds a task. It blocks while the window is full, except when called from this group's own
   * tasks, or from runs nested in them: those exceed the window rather than wait for themselves.
   *
   * @throws X if a task's failure has already ended the run
   * @throws InterruptedException if interrupted while blocked; the task was then not added
   */
  public <R extends @Nullable Object> Subtask<R> fork(Task<? extends R, ? extends X> task)
      throws X, InterruptedException {
    return add(task, task);
  }

  /**
   * As {@link #fork(Task)}, for a task with no result.
   *
   * @throws X if a task's failure has already ended the run
   * @throws InterruptedException if interrupted while blocked; nothing was then added
   */
  @SuppressWarnings({"overloads", "FunctionalInterfaceClash"}) // As in ExecutorService.submit.
  public Subtask<@Nullable Void> fork(Action<? extends X> task) throws X, InterruptedException {
    return this.<@Nullable Void>add(withoutResult(task), task);
  }

  private <R extends @Nullable Object> Subtask<R> add(Task<? extends R, ?> task, Object given)
      throws InterruptedException {
    ForkedTask<R> subtask = new ForkedTask<>(run.state.tasks);
    run.fork(new GroupRun.Fork(task, given, subtask));
    return subtask;
  }

  /**
   * Adds a task only if a slot is free for it now, and never blocks. It may still wait for a permit
   * of a {@link Limiter}.
   *
   * @throws X if a task's failure has already ended the run
   */
  public <R extends @Nullable Object> Optional<Subtask<R>> tryFork(
      Task<? extends R, ? extends X> task) throws X {
    return tryAdd(task, task);
  }

  /**
   * As {@link #tryFork(Task)}, for a task with no result.
   *
   * @throws X if a task's failure has already ended the run
   */
  @SuppressWarnings({"overloads", "FunctionalInterfaceClash"}) // As in ExecutorService.submit.
  public Optional<Subtask<@Nullable Void>> tryFork(Action<? extends X> task) throws X {
    return this.<@Nullable Void>tryAdd(withoutResult(task), task);
  }

  private <R extends @Nullable Object> Optional<Subtask<R>> tryAdd(
      Task<? extends R, ?> task, Object given) {
    ForkedTask<R> subtask = new ForkedTask<>(run.state.tasks);
    return run.tryFork(new GroupRun.Fork(task, given, subtask))
        ? Optional.of(subtask)
        : Optional.empty();
  }

  private Task<@Nullable Void, X> withoutResult(Action<? extends X> action) {
    Checks.given("task", action);
    return () -> {
      action.run();
      return null;
    };
  }

  /**
   * Waits until every task has ended, including those forked meanwhile, and no thread is left. Then
   * it throws the run's failure, if there is one.
   *
   * @throws X if a task has thrown it
   * @throws InterruptedException if interrupted, after cancelling the run and waiting for it
   * @throws java.util.concurrent.CancellationException if the group was cancelled
   * @throws IllegalStateException if called from one of its own tasks
   */
  public void join() throws X, InterruptedException {
    run.join();
  }

  /** Interrupts the running tasks and starts no more, without waiting. */
  public void cancel() {
    run.cancel();
  }

  /**
   * Cancels what is left and waits for it, unless called from one of its own tasks. After a
   * {@linkplain Jobs#stopOn stop}, it first lets the work finish that has started, for as long as
   * the grace lasts.
   *
   * @throws IllegalStateException if work was added and nobody has joined, cancelled or been thrown
   *     the failure; any failure is attached
   */
  @Override
  public void close() {
    run.close();
  }
}
