package dev.inturn.engine.base;

import java.time.Duration;
import java.util.Objects;

/** Refuses a bad setting with its name and value. */
public final class Checks {
  private Checks() {}

  public static void atLeast(long least, String name, long value) {
    if (value < least) {
      throw new IllegalArgumentException(name + " must be at least " + least + ", but is " + value);
    }
  }

  public static Duration positive(String name, Duration value) {
    if (given(name, value).isNegative() || value.isZero()) {
      throw new IllegalArgumentException(name + " must be positive, but is " + value);
    }
    return value;
  }

  public static <T> T given(String name, T value) {
    if (Objects.isNull(value)) {
      throw new NullPointerException(name + " must not be null");
    }
    return value;
  }
}
