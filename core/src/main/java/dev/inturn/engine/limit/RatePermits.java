package dev.inturn.engine.limit;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Clock;
import java.util.ArrayDeque;
import org.jspecify.annotations.Nullable;

/** Permits that no job gives back: each falls free one period after its job started. */
public final class RatePermits extends Permits {
  /** Jobs that have started at about one time. Their permits fall free with those of the last. */
  private static final class Starts {
    final long first;
    long last;
    long amount;

    Starts(long time) {
      first = time;
    }
  }

  /**
   * This many starts are remembered one by one. Further ones are merged if they come within this
   * fraction of the period. That bounds the memory, and leaves 0.1% of a high rate unused at most.
   */
  private static final int MOST_EXACT = 1024;

  private final long periodNanos;

  @GuardedBy("this")
  private final ArrayDeque<Starts> recent = new ArrayDeque<>(0);

  @GuardedBy("this")
  private Clock.@Nullable Alarm alarm;

  public RatePermits(int starts, long periodNanos, Clock clock) {
    super(Kind.RATE, starts, clock);
    this.periodNanos = periodNanos;
  }

  @Override
  synchronized void jobStarts(long amount) {
    if (amount == 0) {
      return;
    }
    long now = clock.nanoTime();
    if (recent.size() < MOST_EXACT || now - recent.getLast().first > periodNanos / MOST_EXACT) {
      recent.add(new Starts(now));
    }
    recent.getLast().last = now;
    recent.getLast().amount += amount;
    serve();
  }

  @Override
  @GuardedBy("this")
  void expire() {
    while (!recent.isEmpty() && untilOldestFallsFree() <= 0) {
      used.addAndGet(-recent.remove().amount);
    }
  }

  @Override
  @GuardedBy("this")
  void served(boolean someoneWaits) {
    if (!someoneWaits || recent.isEmpty()) {
      cancelAlarm();
    } else if (alarm == null) {
      alarm = clock.schedule(untilOldestFallsFree(), this::ring);
    }
  }

  @GuardedBy("this")
  private long untilOldestFallsFree() {
    return recent.element().last + periodNanos - clock.nanoTime();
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
