package dev.inturn.cli.run;

import dev.inturn.cli.config.JobConfig;
import dev.inturn.cli.config.SshLogin;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.remote.Hosts;
import dev.inturn.cli.text.Warnings;
import java.io.InterruptedIOException;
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
  private final @Nullable HostTurns turns;
  private final boolean holds;

  // Guarded by this. A job is listed from when it is queued, so that no later worker overtakes it.
  private final TreeMap<Long, @Nullable Thread> waiting = new TreeMap<>();
  private long nextStart = System.nanoTime();

  StartGate(
      JobConfig.Waits config,
      @Nullable Hosts hosts,
      int slots,
      ProcessSupervisor supervisor,
      Warnings warnings) {
    this.supervisor = supervisor;
    this.hosts = hosts;
    turns = hosts == null ? null : new HostTurns(slots);
    delayNanos = config.delay().toNanos();
    MachineLoad watched = MachineLoad.isWatched(config) ? new MachineLoad(config, warnings) : null;
    load = watched;
    holds = delayNanos > 0 || load != null || hosts != null;
    supervisor.onStop(this::wakeAll);
    if (turns != null) {
      supervisor.onStop(turns::stop);
    }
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

  void queued(CommandJob job) {
    if (turns != null && job.requiredHost != null) {
      turns.queued(job);
    } else if (holds) {
      synchronized (this) {
        waiting.put(job.position, null);
      }
    }
  }

  /**
   * Returns the attempt's host, or null if it is not to start. A job that has begun outlasts a
   * gentle halt.
   */
  @Nullable String await(CommandJob job, boolean begun) throws InterruptedIOException {
    if (turns != null) {
      turns.await(job);
    }
    if (!holds) {
      return isWanted(begun) ? SshLogin.LOCAL : null;
    }
    try {
      synchronized (this) {
        waiting.put(job.position, Thread.currentThread());
      }
      while (isWanted(begun) && !Thread.currentThread().isInterrupted()) {
        long nanos = nanosUntilTurn(job);
        String host = nanos > 0 ? null : tryStart(job);
        if (host != null) {
          return host;
        }
        LockSupport.parkNanos(nanos > 0 ? nanos : POLL.toNanos());
      }
      return null;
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

  /**
   * Returns how long the job is to wait for the jobs before it and for the delay, unless it is
   * woken.
   */
  private synchronized long nanosUntilTurn(CommandJob job) {
    return waiting.firstKey() != job.position ? Long.MAX_VALUE : nextStart - System.nanoTime();
  }

  /** Returns the job's host, or null if it cannot start yet. */
  private synchronized @Nullable String tryStart(CommandJob job) {
    if (nanosUntilTurn(job) > 0 || (load != null && load.isTooHigh(supervisor.running() == 0))) {
      return null;
    }
    String host = hosts == null ? SshLogin.LOCAL : hosts.reserve(job);
    if (host != null) {
      nextStart = System.nanoTime() + delayNanos;
    }
    return host;
  }

  /** Says that an attempt which was let through has ended. */
  void release(CommandJob job, String host) {
    if (hosts != null) {
      hosts.release(job, host);
      wakeFirst();
    }
  }

  /** Says that a job will make no further attempt. */
  void ended(CommandJob job) {
    if (turns != null) {
      turns.ended(job);
    }
  }

  private synchronized void wakeFirst() {
    if (!waiting.isEmpty()) {
      LockSupport.unpark(waiting.firstEntry().getValue());
    }
  }

  private synchronized void wakeAll() {
    waiting.values().forEach(LockSupport::unpark);
  }
}
