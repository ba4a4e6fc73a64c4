package dev.inturn.engine.state;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.SystemClock;
import dev.inturn.engine.base.Threads;
import dev.inturn.engine.scope.Frame;
import java.util.ArrayDeque;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import org.jspecify.annotations.Nullable;

/**
 * Runs a run's work that may call the user's code, and that comes up on a thread which must not: on
 * the timer's, which all runs share, or on one that cannot take the carried context.
 *
 * <p>One borrowed thread works through the run's errands, so a burst of time-outs starts no burst
 * of threads. A hook may wait for an errand behind it, so a thread is added whenever the queue has
 * stood still for a moment. They are platform threads, since busy jobs may hold every carrier.
 */
public final class Errands {
  private static final long STANDSTILL_NANOS = MILLISECONDS.toNanos(10);

  /** Loaded with the first errand. Its threads end soon after the last. */
  private static final class Shared {
    static final Executor THREADS =
        new ThreadPoolExecutor(
            0,
            Integer.MAX_VALUE,
            250,
            MILLISECONDS,
            new SynchronousQueue<>(),
            body -> Threads.shared("inturn-errands", body));
  }

  private final RunState state;

  @GuardedBy("this")
  private final ArrayDeque<Runnable> queue = new ArrayDeque<>(0);

  @GuardedBy("this")
  private int runners;

  @GuardedBy("this")
  private long taken;

  @GuardedBy("this")
  private boolean watched;

  public Errands(RunState state) {
    this.state = state;
  }

  /** Runs the errand soon, inside the run. What it throws ends the run. */
  public void add(Runnable errand) {
    boolean first;
    synchronized (this) {
      queue.add(errand);
      first = runners == 0;
      if (first) {
        runners++;
      } else if (!watched) {
        watch();
      }
    }
    if (first) {
      startRunner();
    }
  }

  @GuardedBy("this")
  private void watch() {
    long seen = taken;
    SystemClock.INSTANCE.schedule(STANDSTILL_NANOS, () -> check(seen));
    watched = true;
  }

  private void check(long seen) {
    boolean stuck;
    synchronized (this) {
      watched = false;
      if (queue.isEmpty()) {
        return;
      }
      watch();
      stuck = taken == seen;
      runners += stuck ? 1 : 0;
    }
    if (stuck) {
      startRunner();
    }
  }

  private void startRunner() {
    Runner runner = null;
    try {
      runner = new Runner();
      state.tasks().enter(runner);
      Shared.THREADS.execute(runner);
    } catch (OutOfMemoryError noThread) {
      runAll();
      if (runner != null) {
        state.tasks().leave(runner);
      }
    }
  }

  private void runAll() {
    for (Runnable errand = next(); errand != null; errand = next()) {
      try {
        errand.run();
      } catch (Throwable t) {
        state.fail(t, Failures.NO_INPUT);
      }
    }
  }

  private synchronized @Nullable Runnable next() {
    Runnable errand = queue.poll();
    taken++;
    runners -= errand == null ? 1 : 0;
    return errand;
  }

  private final class Runner extends ActiveTasks.Member implements Runnable {
    private final Runnable runAll = Errands.this::runAll;

    @Override
    public void run() {
      boolean began = false;
      try (Frame ignored = Frame.ofCallback(state.nesting())) {
        began = true;
        state.threads().runWithLoader(runAll);
      } catch (OutOfMemoryError noFrame) {
        if (!began) {
          runAll();
        }
      } finally {
        state.tasks().leave(this);
      }
    }

    @Override
    protected long index() {
      return -1;
    }

    @Override
    protected void cancelAfter(long lastWanted) {}
  }
}
