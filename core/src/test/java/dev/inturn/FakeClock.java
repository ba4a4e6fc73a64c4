package dev.inturn;

import dev.inturn.engine.base.Clock;
import dev.inturn.engine.limit.Permits;
import dev.inturn.engine.limit.RatePermits;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.UnaryOperator;

/** Time that passes only when a test says so. */
public final class FakeClock implements Clock {
  private record Pending(long at, Runnable action) {}

  private final AtomicLong now = new AtomicLong();
  private final Queue<Pending> pending = new ConcurrentLinkedQueue<>();

  public FakeClock() {}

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

  /** Returns the same settings on this clock. */
  public Jobs drive(Jobs jobs) {
    return jobs.clock(this);
  }

  public Limiter limiter(int permits) {
    return new Limiter(new Permits(permits, this));
  }

  public Limiter rate(int starts, Duration period) {
    return new Limiter(new RatePermits(starts, period.toNanos(), this));
  }

  /** Returns the time of the earliest alarm, or the largest long. */
  public long nextAlarm() {
    return pending.stream().mapToLong(Pending::at).min().orElse(Long.MAX_VALUE);
  }

  /** Sets the time and rings what is due, without waiting for an alarm to be set. */
  public void moveTo(long time) {
    now.set(time);
    ring(time, UnaryOperator.identity());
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
    ring(now.addAndGet(time.toNanos()), order);
  }

  private void ring(long then, UnaryOperator<List<Pending>> order) {
    for (Pending alarm : order.apply(new ArrayList<>(pending))) {
      if (alarm.at() <= then && pending.remove(alarm)) {
        alarm.action().run();
      }
    }
  }
}
