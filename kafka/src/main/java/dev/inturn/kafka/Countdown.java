package dev.inturn.kafka;

import java.time.Duration;

/** A time that began when this was made. */
final class Countdown {
  private final long start = System.nanoTime();
  private final Duration length;

  Countdown(Duration length) {
    this.length = length;
  }

  boolean isOver() {
    return left().isZero();
  }

  Duration left() {
    Duration left = length.minusNanos(System.nanoTime() - start);
    return left.isNegative() ? Duration.ZERO : left;
  }

  Duration leftAtMost(Duration most) {
    Duration left = left();
    return left.compareTo(most) < 0 ? left : most;
  }
}
