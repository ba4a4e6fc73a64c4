package dev.inturn.engine.base;

import java.util.concurrent.atomic.AtomicInteger;

/**
 * An {@code AtomicBoolean} that works on a full heap. The JDK's allocates when it is first changed.
 */
public final class Flag {
  private final AtomicInteger value;

  public Flag() {
    this(false);
  }

  public Flag(boolean initial) {
    value = new AtomicInteger(initial ? 1 : 0);
  }

  public boolean get() {
    return value.get() != 0;
  }

  public void set(boolean next) {
    value.set(next ? 1 : 0);
  }

  public boolean getAndSet(boolean next) {
    return value.getAndSet(next ? 1 : 0) != 0;
  }

  public boolean compareAndSet(boolean expected, boolean next) {
    return value.compareAndSet(expected ? 1 : 0, next ? 1 : 0);
  }
}
