package dev.inturn.engine.state;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.SharedThreads;
import java.util.ArrayDeque;

/**
 * Runs a run's work on the {@link SharedThreads}, as a part of the run. It is for work that may
 * block or call the user's code, and that comes up on a thread which must not. The run has at most
 * one task in the shared queue, so a burst of its errands does not delay other runs.
 */
public final class Errands extends ActiveTasks.Member {
  private final RunState state;
  private final SharedThreads.Task task;

  @GuardedBy("this")
  private final ArrayDeque<Runnable> queue = new ArrayDeque<>(0);

  /** The errands that are queued or running. */
  @GuardedBy("this")
  private int unfinished;

  public Errands(RunState state) {
    this.state = state;
    Runnable runOne = this::runOne;
    task = new SharedThreads.Task(() -> state.runAsCallback(runOne));
  }

  /** As {@link #addOrFail}, but a failure to add it is thrown. */
  public synchronized void add(Runnable errand) {
    queue.add(errand);
    try {
      if (queue.size() == 1) {
        SharedThreads.INSTANCE.execute(task);
      }
    } catch (Throwable noThread) {
      queue.clear();
      throw noThread;
    }
    if (unfinished++ == 0) {
      state.tasks.enter(this);
    }
  }

  /** Runs the errand soon. What it throws ends the run, and so does a failure to add it. */
  public void addOrFail(Runnable errand) {
    try {
      add(errand);
    } catch (Throwable t) {
      state.fail(t, Failures.NO_INPUT);
    }
  }

  private void runOne() {
    Hooks.call(state, Failures.NO_INPUT, next()::run);
    finished();
  }

  /** The errand may block, so the next one is handed over first. */
  private synchronized Runnable next() {
    Runnable errand = queue.remove();
    if (!queue.isEmpty()) {
      SharedThreads.INSTANCE.enqueue(task);
    }
    return errand;
  }

  private synchronized void finished() {
    if (--unfinished == 0) {
      state.tasks.leave(this);
    }
  }
}
