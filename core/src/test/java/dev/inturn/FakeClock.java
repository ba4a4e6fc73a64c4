package dev.inturn;

import dev.inturn.engine.Clock;
import java.time.Duration;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;

/** Time that passes only when a test says so. */
final class FakeClock implements Clock {
  private record Pending(long at, Runnable action) {}

  private final AtomicLong now = new AtomicLong();
  private final Queue<Pending> pending = new ConcurrentLinkedQueue<>();

  @Override
  public long nanoTime() {
    return now.get();
  }

  @Override
  public Alarm schedule(long delayNanos, Runnable action) {
    Pending alarm = new Pending(now.get() + delayNanos, action);
    pending.add(alarm);
    return () -> pending.remove(alarm);
  }

  int alarms() {
    return pending.size();
  }

  /** Waits until an alarm is set, and lets the time pass. */
  void advance(Duration time) {
    Audit.until(() -> !pending.isEmpty());
    long then = now.addAndGet(time.toNanos());
    for (Pending alarm : pending.toArray(Pending[]::new)) {
      if (alarm.at() <= then && pending.remove(alarm)) {
        alarm.action().run();
      }
    }
  }
}
