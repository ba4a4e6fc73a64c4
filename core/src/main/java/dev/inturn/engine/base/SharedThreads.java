package dev.inturn.engine.base;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import org.jspecify.annotations.Nullable;

/**
 * The platform threads that run alarms and errands for all runs. A task may block, and then delays
 * no other: when no task has been taken for a millisecond, as many further threads may join in as
 * are busy. So a burst of quick tasks starts no burst of threads. Idle threads soon end.
 *
 * <p>A thread that takes a task first makes sure that another is idle. So the timer, which hands
 * over the tasks that are due, never has to start one.
 */
public final class SharedThreads {
  /** Handing over a task allocates nothing. It must not be handed over again before it runs. */
  public static class Task extends Chain.Link<Task> {
    private final Runnable action;

    public Task(Runnable action) {
      this.action = action;
    }
  }

  private static final long STANDSTILL_MILLIS = 1;
  private static final long IDLE_MILLIS = 250;
  private static final int MOST_IDLE = 2;

  public static final SharedThreads INSTANCE = new SharedThreads();

  @GuardedBy("this")
  private final Chain<Task> queue = new Chain<>();

  @GuardedBy("this")
  private int idle;

  @GuardedBy("this")
  private int busy;

  @GuardedBy("this")
  private long lastTaken;

  /** How many more threads may join in without waiting, unless a task ends first. */
  @GuardedBy("this")
  private int mayJoin;

  /** Whether one idle thread stays for the timer. */
  @GuardedBy("this")
  private boolean onStandby;

  private SharedThreads() {}

  /** Runs the task soon. If this throws, because no thread could be started, it will not. */
  public synchronized void execute(Task task) {
    startIfNoneIdle();
    enqueue(task);
  }

  /** As {@link #execute}, for the timer or a task. A thread stands ready, so none is started. */
  public synchronized void enqueue(Task task) {
    queue.add(task);
    notify();
  }

  synchronized void standBy(boolean needed) {
    if (needed) {
      startIfNoneIdle();
    }
    onStandby = needed;
  }

  @GuardedBy("this")
  private void startIfNoneIdle() {
    if (idle == 0) {
      Threads.shared("inturn-shared", this::work).start();
      idle++;
    }
  }

  private void work() {
    for (boolean afterTask = false; runNext(afterTask); afterTask = true) {
      boolean unused = Thread.interrupted();
    }
  }

  private boolean runNext(boolean afterTask) {
    Task task = take(afterTask);
    try {
      if (task != null) {
        task.action.run();
      }
    } catch (Throwable ignored) {
      // A task reports its own failure. Whatever is left must not end the thread.
    }
    return task != null;
  }

  /** Returns null if the thread is to end. */
  private synchronized @Nullable Task take(boolean afterTask) {
    if (afterTask) {
      busy--;
      idle++;
      mayJoin = 0;
    }
    boolean takes = (afterTask && !queue.isEmpty()) || awaitTask();
    idle--;
    if (!takes) {
      return null;
    }
    busy++;
    lastTaken = System.nanoTime();
    notify();
    try {
      startIfNoneIdle();
    } catch (OutOfMemoryError ignored) {
      // The next task has to wait for this one.
    }
    return queue.poll();
  }

  @GuardedBy("this")
  private boolean awaitTask() {
    for (long since = System.nanoTime(); ; ) {
      long now = System.nanoTime();
      boolean expired = now - since >= MILLISECONDS.toNanos(IDLE_MILLIS);
      if (queue.isEmpty() && idle > (!expired ? MOST_IDLE : onStandby ? 1 : 0)) {
        return false;
      } else if (!queue.isEmpty()) {
        boolean standsStill = now - lastTaken >= MILLISECONDS.toNanos(STANDSTILL_MILLIS);
        if (busy == 0 || mayJoin > 0 || standsStill) {
          mayJoin = standsStill ? busy - 1 : mayJoin - 1;
          return true;
        }
      }
      try {
        wait(queue.isEmpty() ? IDLE_MILLIS : STANDSTILL_MILLIS);
      } catch (InterruptedException ignored) {
        // Nobody owns this thread.
      }
    }
  }
}
