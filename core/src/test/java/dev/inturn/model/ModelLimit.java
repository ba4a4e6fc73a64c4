package dev.inturn.model;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** A limiter in the model. */
final class ModelLimit {
  private final int period;
  int size;
  long pausedUntil;
  private int held;

  /** For a rate, the times at which the permits that were used fall free. */
  final List<Long> freeAt = new ArrayList<>();

  ModelLimit(int size, int period) {
    this.size = size;
    this.period = period;
  }

  ModelLimit copy() {
    ModelLimit copy = new ModelLimit(size, period);
    copy.pausedUntil = pausedUntil;
    copy.held = held;
    copy.freeAt.addAll(freeAt);
    return copy;
  }

  int free(long now) {
    freeAt.removeIf(time -> time <= now);
    return now < pausedUntil ? 0 : Math.max(0, size - held - freeAt.size());
  }

  boolean letsStart(int amount, long now) {
    return now >= pausedUntil && fits(amount);
  }

  /** A job that needs more than the whole limit runs alone. */
  private boolean fits(int amount) {
    int used = held + freeAt.size();
    return used == 0 || used + amount <= size;
  }

  /** A job that has lent its permits takes no notice of a pause, and counts for no rate again. */
  boolean hasRoomForLender(int amount) {
    return period > 0 || fits(amount);
  }

  boolean isTooDearForTwo(int amount) {
    return period == 0 && amount > 1 && 2 * amount > size;
  }

  void start(int amount, long now) {
    freeAt.addAll(Collections.nCopies(period > 0 ? amount : 0, now + period));
    hold(amount);
  }

  void hold(int change) {
    held += period > 0 ? 0 : change;
  }

  @Override
  public String toString() {
    return size + " " + pausedUntil + " " + held + freeAt;
  }
}
