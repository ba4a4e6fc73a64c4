package dev.inturn.engine.push;

import dev.inturn.Sink;
import dev.inturn.Task;
import dev.inturn.engine.base.Checks;
import org.jspecify.annotations.Nullable;

/** A sequencer's task, and what happens at its turn. */
public class Submission<R extends @Nullable Object> {
  final Task<?, ?> task;
  private final Sink<? super R, ?> handler;

  /** Set before the task can start. */
  Barriers.@Nullable Stretch stretch;

  /** The task returns an R, or a {@code CompletionStage} of one if submitted as async. */
  public Submission(Task<?, ?> task, Sink<? super R, ?> handler) {
    this.task = Checks.given("task", task);
    this.handler = Checks.given("handler", handler);
  }

  /** Returns the object that the user has handed in. */
  protected Object asGiven() {
    return task;
  }

  /** Called with the run locked, in order, before the task can start. */
  protected void added(long index) {}

  /** Called in place of the handler at the turn of a task that has failed, or comes after a gap. */
  protected void failed() throws Exception {}

  @SuppressWarnings({"unchecked", "NullAway"}) // As the constructor says.
  final void handle(@Nullable Object result) throws Exception {
    handler.accept((R) result);
  }
}
