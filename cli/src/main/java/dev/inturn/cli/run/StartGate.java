package dev.inturn.cli.run;

import dev.inturn.cli.config.JobConfig;
import dev.inturn.cli.job.Job;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.remote.Hosts;
import dev.inturn.cli.text.Warnings;
import java.time.Duration;
import java.util.TreeMap;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Holds attempts back for {@code --delay}, for the machine's load and for a slot on a host, and
 * lets them through in the order of their jobs. Without any of these it only tells whether the run
 * has stopped.
 */
final class StartGate {
  private static final Duration POLL = Duration.ofMillis(100);

  private final ProcessSupervisor supervisor;
  private final long delayNanos;
  private final @Nullable MachineLoad load;
  private final @Nullable Hosts hosts;
  private final boolean holds;

  // Guarded by this. A job is listed from when it is queued, so that no later worker overtakes it.
  private final TreeMap<Long, @Nullable Thread> waiting = new TreeMap<>();
  private long nextStart = System.nanoTime();

  StartGate(
      JobConfig config, @Nullable Hosts hosts, ProcessSupervisor supervisor, Warnings warnings) {
    this.supervisor = supervisor;
    this.hosts = hosts;
    delayNanos = config.delay().toNanos();
    MachineLoad watched = MachineLoad.isWatched(config) ? new MachineLoad(config, warnings) : null;
    load = watched;
    holds = delayNanos > 0 || load != null || hosts != null;
    if (hosts != null) {
      hosts.onChange(this::wakeFirst);
    }
    if (watched != null && config.leastFreeMemory() > 0) {
      DaemonThreads.repeat(
          POLL,
          () -> {
            if (watched.isOutOfMemory()) {
              supervisor.evictYoungest();
            }
          });
    }
  }

  void queued(Job job) {
    if (holds) {
      synchronized (this) {
        waiting.put(job.position, null);
      }
    }
  }

  /** Returns false if the attempt is not to start. A job that has begun outlasts a gentle halt. */
  boolean await(Job job, boolean begun) {
    if (!holds) {
      return isWanted(begun);
    }
    try {
      synchronized (this) {
        waiting.put(job.position, Thread.currentThread());
      }
      while (isWanted(begun) && !Thread.currentThread().isInterrupted()) {
        long nanos = tryStart(job);
        if (nanos == 0) {
          return true;
        }
        LockSupport.parkNanos(nanos);
      }
      return false;
    } finally {
      synchronized (this) {
        waiting.remove(job.position);
        wakeFirst();
      }
    }
  }

  private boolean isWanted(boolean begun) {
    return !(begun ? supervisor.isEnding() : supervisor.isStopping());
  }

  /** Returns 0 if the job may start, or else how long it is to wait unless it is woken. */
  private synchronized long tryStart(Job job) {
    long early = nextStart - System.nanoTime();
    if (waiting.firstKey() != job.position) {
      return Long.MAX_VALUE;
    } else if (early > 0) {
      return early;
    } else if ((load != null && load.isTooHigh(supervisor.running() == 0))
        || (hosts != null && !hosts.reserve(job))) {
      return POLL.toNanos();
    }
    nextStart = System.nanoTime() + delayNanos;
    return 0;
  }

  /** Says that an attempt which was let through has ended. */
  void release(Job job) {
    if (hosts != null) {
      hosts.release(job);
      wakeFirst();
    }
  }

  private synchronized void wakeFirst() {
    if (!waiting.isEmpty()) {
      LockSupport.unpark(waiting.firstEntry().getValue());
    }
  }

  /** Says that the run has stopped. */
  synchronized void wakeAll() {
    waiting.values().forEach(LockSupport::unpark);
  }
}
