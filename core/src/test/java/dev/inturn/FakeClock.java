package dev.inturn;

import dev.inturn.engine.base.Clock;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;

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
    advance(time, UnaryOperator.identity());
  }

  /** As {@link #advance}, but the alarm that was set last rings first. */
  void ringBackwards(Duration time) {
    advance(
        time,
        alarms -> {
          Collections.reverse(alarms);
          return alarms;
        });
  }

  private void advance(Duration time, UnaryOperator<List<Pending>> order) {
    Audit.until(() -> !pending.isEmpty());
    long then = now.addAndGet(time.toNanos());
    for (Pending alarm : order.apply(new ArrayList<>(pending))) {
      if (alarm.at() <= then && pending.remove(alarm)) {
        alarm.action().run();
      }
    }
  }
}
