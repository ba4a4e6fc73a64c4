package dev.inturn.engine;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;

/**
 * Real time. Alarms ring on one platform thread, which busy virtual threads cannot starve, and
 * which ends soon after the last alarm.
 */
public enum SystemClock implements Clock {
  INSTANCE;

  /** Loaded with the first alarm. */
  private static final class Timer {
    static final ScheduledThreadPoolExecutor EXECUTOR =
        new ScheduledThreadPoolExecutor(1, body -> Threads.platform("inturn-timer", body));

    static {
      EXECUTOR.setRemoveOnCancelPolicy(true);
      EXECUTOR.setKeepAliveTime(250, MILLISECONDS);
      EXECUTOR.allowCoreThreadTimeOut(true);
    }
  }

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }

  @Override
  public Alarm schedule(long delayNanos, Runnable action) {
    Future<?> scheduled = Timer.EXECUTOR.schedule(action, delayNanos, NANOSECONDS);
    return () -> scheduled.cancel(false);
  }
}
