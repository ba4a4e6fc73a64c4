package dev.inturn.cli.run;

import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.process.Child;
import dev.inturn.cli.process.Exit;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Knows the running processes, and ends them: TERM, and KILL after a grace period. */
final class ProcessSupervisor {
  private static final long GRACE_NANOS = 1_000_000_000;

  /** Keeps the checks from spinning while a job stalls just short of its time-out. */
  private static final long LEAST_CHECK_NANOS = 5_000_000;

  private final long timeoutNanos;
  private final Runnable onStop;
  private final Set<Watch> running = ConcurrentHashMap.newKeySet();
  private volatile boolean stopping;
  private volatile boolean ending;
  private volatile boolean suspended;

  /** Written by the one thread that handles Ctrl-Z. */
  private volatile long suspendedNanos;

  private @Nullable ScheduledThreadPoolExecutor timer;

  /** A time-out of zero is none. */
  ProcessSupervisor(Duration timeout, Runnable onStop) {
    this.timeoutNanos = timeout.toNanos();
    this.onStop = onStop;
  }

  /** Tells whether no more jobs are to start. */
  boolean isStopping() {
    return stopping;
  }

  /** Starts no more jobs and, if {@code now}, ends the running ones. */
  void stop(boolean now) {
    stopping = true;
    if (now) {
      ending = true;
      running.forEach(watch -> watch.end(JobEnd.Cause.STOP));
    }
    onStop.run();
  }

  void killAll() {
    running.forEach(watch -> watch.child.kill());
  }

  /** Stops the jobs for as long as {@code stopSelf} takes, which counts against no time-out. */
  @SuppressWarnings("NonAtomicVolatileUpdate")
  void suspend(Runnable stopSelf) {
    long since = System.nanoTime();
    suspended = true;
    running.forEach(watch -> watch.child.pause(true));
    stopSelf.run();
    suspendedNanos += System.nanoTime() - since;
    suspended = false;
    running.forEach(watch -> watch.child.pause(false));
  }

  /** Copies the child's output until it has ended, by itself or otherwise. */
  JobEnd await(Child child, OutputStream out, OutputStream err) throws IOException {
    Watch watch = new Watch(child);
    running.add(watch);
    try {
      // Whoever sets one of the flags then looks at the set, so no child is missed.
      if (ending) {
        watch.end(JobEnd.Cause.STOP);
      } else if (timeoutNanos > 0) {
        watch.checkTime();
      }
      if (suspended) {
        child.pause(true);
        child.pause(suspended);
      }
      Exit exit =
          timeoutNanos > 0
              ? child.await(watch.stalls.watch(out), watch.stalls.watch(err))
              : child.await(out, err);
      JobEnd.Cause cause = watch.finish();
      // The signal that stops the run may have reached the job first.
      return new JobEnd(ending && exit.status() > 128 ? JobEnd.Cause.STOP : cause, exit);
    } finally {
      running.remove(watch);
    }
  }

  private synchronized Future<?> after(long nanos, Runnable action) {
    if (timer == null) {
      timer = new ScheduledThreadPoolExecutor(1, DaemonThreads::create);
      timer.setRemoveOnCancelPolicy(true);
    }
    return timer.schedule(action, nanos, TimeUnit.NANOSECONDS);
  }

  private long clock() {
    return System.nanoTime() - suspendedNanos;
  }

  private final class Watch {
    final Child child;
    final OutputStalls stalls = new OutputStalls(ProcessSupervisor.this::clock);
    private final long startedAt = clock();

    // All guarded by this.
    private JobEnd.Cause cause = JobEnd.Cause.ITSELF;
    private @Nullable Future<?> alarm;
    private boolean over;

    Watch(Child child) {
      this.child = child;
    }

    synchronized void checkTime() {
      long ran = clock() - startedAt - stalls.nanos();
      long left = suspended ? GRACE_NANOS / 10 : timeoutNanos - ran;
      if (left <= 0) {
        end(JobEnd.Cause.TIME_OUT);
      } else if (!over) {
        alarm = after(Math.max(left, LEAST_CHECK_NANOS), this::checkTime);
      }
    }

    synchronized void end(JobEnd.Cause reason) {
      if (over) {
        return;
      }
      cancelAlarm();
      over = true;
      if (child.terminate()) {
        cause = reason;
      }
      alarm = after(GRACE_NANOS, child::kill);
    }

    synchronized JobEnd.Cause finish() {
      over = true;
      cancelAlarm();
      return cause;
    }

    private void cancelAlarm() {
      if (alarm != null) {
        alarm.cancel(false);
      }
    }
  }
}
