package dev.inturn.engine.base;

import org.jspecify.annotations.Nullable;

/** Real time. */
public final class SystemClock implements Clock {
  public static final SystemClock INSTANCE = new SystemClock();

  /** Made for the first alarm. A class initializer that met a full heap would fail for good. */
  private volatile @Nullable Timer timer;

  private SystemClock() {}

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }

  @Override
  public Alarm schedule(long delayNanos, Runnable action) {
    Timer known = timer;
    return (known != null ? known : makeTimer()).schedule(delayNanos, action);
  }

  private synchronized Timer makeTimer() {
    Timer made = timer != null ? timer : new Timer();
    timer = made;
    return made;
  }
}
