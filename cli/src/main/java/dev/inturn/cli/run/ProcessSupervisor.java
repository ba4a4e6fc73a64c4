package dev.inturn.cli.run;

import dev.inturn.StopSignal;
import dev.inturn.cli.config.FailureConfig;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.process.Child;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.process.Exit;
import java.io.IOException;
import java.io.OutputStream;
import java.time.temporal.ChronoUnit;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Knows the running processes, and ends them by the signals of {@code --termseq}, and then KILL.
 */
final class ProcessSupervisor {
  /** How often a time limit is looked at that is stopped, or that changes. */
  private static final long RECHECK_NANOS = 100_000_000;

  private static final long BEGIN_CHECK_NANOS = 10_000_000;

  /** Keeps the checks from spinning while a job stalls just short of its time-out. */
  private static final long LEAST_CHECK_NANOS = 5_000_000;

  /**
   * Keeps the library from starting further jobs. Its grace never runs out, since jobs are ended
   * here.
   */
  final StopSignal stopSignal = StopSignal.withGrace(ChronoUnit.FOREVER.getDuration());

  private final TimeLimit limit;
  private final List<FailureConfig.Step> termination;
  private final List<Runnable> onStop = new CopyOnWriteArrayList<>();
  private final Set<Watch> running = ConcurrentHashMap.newKeySet();

  private volatile boolean ending;
  private volatile boolean suspended;

  /** Written by the one thread that handles Ctrl-Z. */
  private volatile long suspendedNanos;

  private @Nullable ScheduledThreadPoolExecutor timer;

  ProcessSupervisor(FailureConfig config) {
    limit = new TimeLimit(config);
    termination = config.termination();
  }

  /** Adds something that is called each time that the run is told to stop. */
  void onStop(Runnable action) {
    onStop.add(action);
  }

  /** Tells whether no more jobs are to start. */
  boolean isStopping() {
    return stopSignal.isStopped();
  }

  /** Starts no more jobs and, if {@code now}, ends the running ones. */
  void stop(boolean now) {
    stopSignal.stop();
    if (now) {
      ending = true;
      running.forEach(watch -> watch.end(JobEnd.Cause.STOP));
    }
    onStop.forEach(Runnable::run);
  }

  /** Tells whether the running jobs are being ended too. */
  boolean isEnding() {
    return ending;
  }

  int running() {
    return running.size();
  }

  /** Ends the youngest of several jobs so that it runs again later, unless one is being ended. */
  void evictYoungest() {
    List<Watch> all = List.copyOf(running);
    if (all.size() > 1 && all.stream().noneMatch(Watch::isBeingEnded)) {
      Collections.max(all, Comparator.comparingLong(watch -> watch.startedAt))
          .end(JobEnd.Cause.AGAIN);
    }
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
      } else if (limit.isSet()) {
        watch.checkTime();
      }
      if (suspended) {
        child.pause(true);
        child.pause(suspended);
      }
      Exit exit =
          limit.isSet()
              ? child.await(watch.stalls.watch(out), watch.stalls.watch(err))
              : child.await(out, err);
      JobEnd.Cause cause = watch.finish();
      if (limit.varies() && exit.status() == 0) {
        limit.succeeded(watch.ran());
      }
      // The signal that stops the run may have reached the job first.
      return new JobEnd(ending && exit.status() > 128 ? JobEnd.Cause.STOP : cause, exit);
    } finally {
      watch.finish();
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
    private long begunAt = startedAt;
    private boolean begun;
    private boolean over;
    private boolean finished;

    Watch(Child child) {
      this.child = child;
    }

    synchronized long ran() {
      return clock() - begunAt - stalls.nanos();
    }

    synchronized void checkTime() {
      if (!begun) {
        begun = child.hasBegun();
        begunAt = clock();
      }
      long left = suspended ? RECHECK_NANOS : !begun ? BEGIN_CHECK_NANOS : limit.nanos() - ran();
      if (left <= 0) {
        end(JobEnd.Cause.TIME_OUT);
      } else if (!over) {
        alarm =
            after(
                Math.clamp(
                    left, LEAST_CHECK_NANOS, limit.varies() ? RECHECK_NANOS : Long.MAX_VALUE),
                this::checkTime);
      }
    }

    synchronized void end(JobEnd.Cause reason) {
      if (over) {
        return;
      }
      cancelAlarm();
      over = true;
      if (signal(0)) {
        cause = reason;
      }
    }

    /** Takes one step, and tells whether it has reached a process. */
    private synchronized boolean signal(int step) {
      if (finished) {
        return false;
      } else if (step == termination.size()) {
        child.kill();
        return true;
      }
      alarm = after(termination.get(step).patience().toNanos(), () -> signal(step + 1));
      return child.terminate(termination.get(step).signal());
    }

    synchronized boolean isBeingEnded() {
      return over;
    }

    synchronized JobEnd.Cause finish() {
      over = true;
      finished = true;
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
