package dev.inturn.engine.limit;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Clock;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** Permits that no job gives back: each falls free one period after its job started. */
public final class RatePermits extends Permits {
  private final long periodNanos;

  @GuardedBy("this")
  private final ArrayDeque<Long> startTimes = new ArrayDeque<>();

  @GuardedBy("this")
  private Clock.@Nullable Alarm alarm;

  public RatePermits(int starts, long periodNanos, Clock clock) {
    super(Kind.RATE, starts, clock);
    this.periodNanos = periodNanos;
  }

  @Override
  synchronized void jobStarts() {
    startTimes.add(clock.nanoTime());
    serve();
  }

  @Override
  @GuardedBy("this")
  void expire() {
    while (!startTimes.isEmpty() && untilOldestFallsFree() <= 0) {
      startTimes.remove();
      free.incrementAndGet();
    }
  }

  @Override
  @GuardedBy("this")
  void served(boolean someoneWaits) {
    if (!someoneWaits || startTimes.isEmpty()) {
      cancelAlarm();
    } else if (alarm == null) {
      alarm = clock.schedule(untilOldestFallsFree(), this::ring);
    }
  }

  @GuardedBy("this")
  private long untilOldestFallsFree() {
    return startTimes.element() + periodNanos - clock.nanoTime();
  }

  private synchronized void ring() {
    cancelAlarm();
    serve();
  }

  @GuardedBy("this")
  private void cancelAlarm() {
    if (alarm != null) {
      alarm.cancel();
      alarm = null;
    }
  }
}
