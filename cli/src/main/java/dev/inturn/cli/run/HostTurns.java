package dev.inturn.cli.run;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.job.CommandJob;
import java.io.InterruptedIOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.CountDownLatch;

/**
 * Lets the jobs that belong to one host run one after another, on so many hosts at once. They come
 * host by host, so a job waits on a thread of its own while later jobs run on other hosts. Guarded
 * by itself.
 */
final class HostTurns {
  /** The most jobs that run or wait. A longer list reaches fewer hosts at once. */
  static final int MOST_JOBS = 2048;

  private final int hostsAtOnce;
  private final Map<String, Deque<CommandJob>> lanes = new LinkedHashMap<>();
  private final Map<CommandJob, CountDownLatch> turns = new HashMap<>();
  private boolean stopped;

  HostTurns(int hostsAtOnce) {
    this.hostsAtOnce = hostsAtOnce;
  }

  synchronized void queued(CommandJob job) {
    if (job.requiredHost != null && !stopped) {
      turns.put(job, new CountDownLatch(1));
      lanes.computeIfAbsent(job.requiredHost, _ -> new ArrayDeque<>()).add(job);
      advance();
    }
  }

  /** Returns in the job's turn, or once the run stops. */
  void await(CommandJob job) throws InterruptedIOException {
    CountDownLatch turn;
    synchronized (this) {
      turn = turns.get(job);
    }
    try {
      if (turn != null) {
        turn.await();
      }
    } catch (InterruptedException _) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    }
  }

  /** The job has had its last attempt. */
  synchronized void ended(CommandJob job) {
    if (turns.remove(job) != null) {
      lanes
          .values()
          .removeIf(lane -> job.equals(lane.peek()) && lane.remove(job) && lane.isEmpty());
      advance();
    }
  }

  synchronized void stop() {
    stopped = true;
    turns.values().forEach(CountDownLatch::countDown);
    turns.clear();
  }

  private void advance() {
    lanes.values().stream()
        .limit(hostsAtOnce)
        .forEach(lane -> requireNonNull(turns.get(lane.element())).countDown());
  }
}
