package dev.inturn.cli.job;

import dev.inturn.cli.process.Signals;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;

/**
 * Keeps a job that a shutdown has cut short from being recorded as done.
 *
 * <p>A shutdown or a batch system signals inturn and its jobs in no fixed order, and a job may
 * answer with any status. So a job's end is believed only once the run has outlived it by a margin.
 * The margin is widest for a job that a signal has ended, and next to nothing for a short job that
 * has succeeded.
 */
public final class AbruptEnd {
  private static final long AFTER_SIGNAL_NANOS = 2_000_000_000;
  private static final long AFTER_FAILURE_NANOS = 500_000_000;
  private static final long MOST_AFTER_SUCCESS_NANOS = 100_000_000;

  /** Less than this is not worth a wait. */
  private static final long LEAST_NANOS = 2_000_000;

  private final CountDownLatch come = new CountDownLatch(1);
  private volatile long cameAt;

  /** Notes that a signal or an error is ending the run. */
  public synchronized void comes() {
    if (!hasCome()) {
      cameAt = System.nanoTime();
      come.countDown();
    }
  }

  /** Tells whether a signal or an error is ending the run. */
  public boolean hasCome() {
    return come.getCount() == 0;
  }

  /** Waits out the margin of a job that has ended, and tells whether its end is believed. */
  public boolean awaitBelief(EndedJob job) throws InterruptedException {
    long left = job.endedAt() + margin(job) - System.nanoTime();
    boolean cutShort = left > 0 && come.await(left, TimeUnit.NANOSECONDS);
    return !cutShort && believes(job);
  }

  /** Tells whether a job's end is believed by now. */
  public synchronized boolean believes(EndedJob job) {
    long until = hasCome() ? cameAt : System.nanoTime();
    long margin = margin(job);
    return job.end().cause() != JobEnd.Cause.STOP
        && (margin == 0 || until - job.endedAt() >= margin);
  }

  private static long margin(EndedJob job) {
    JobEnd end = job.end();
    if (end.cause() != JobEnd.Cause.ITSELF) {
      return 0;
    } else if (end.failed()) {
      return Signals.isEndingStatus(end.status()) ? AFTER_SIGNAL_NANOS : AFTER_FAILURE_NANOS;
    }
    long tenth = job.nanos() / 10;
    return tenth < LEAST_NANOS ? 0 : Math.min(tenth, MOST_AFTER_SUCCESS_NANOS);
  }
}
