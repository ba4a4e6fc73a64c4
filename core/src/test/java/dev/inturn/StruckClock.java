package dev.inturn;

import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.SystemClock;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Real time, except that a time-out and a deadline strike when a job says so. */
final class StruckClock implements Clock {
  static final Duration TIMEOUT = Duration.ofHours(1);
  static final Duration DEADLINE = Duration.ofDays(1);

  /** A time-out is filed under its job's thread, and the deadline under itself. */
  private final Map<Object, Runnable> armed = new ConcurrentHashMap<>();

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }

  @Override
  public Alarm schedule(long delayNanos, Runnable action) {
    if (delayNanos < TIMEOUT.toNanos() / 2) {
      return SystemClock.INSTANCE.schedule(delayNanos, action);
    }
    Object key = delayNanos > TIMEOUT.toNanos() ? DEADLINE : Thread.currentThread();
    armed.put(key, action);
    return () -> armed.remove(key, action);
  }

  /** Returns whether this thread's job has a time-out. */
  boolean strikeTimeout() {
    return strike(Thread.currentThread());
  }

  void strikeDeadline() {
    strike(DEADLINE);
  }

  private boolean strike(Object key) {
    Runnable action = armed.get(key);
    if (action != null) {
      action.run();
    }
    return action != null;
  }

  int alarms() {
    return armed.size();
  }
}
