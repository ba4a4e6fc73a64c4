package dev.inturn.engine;

import static java.util.Objects.requireNonNull;

import dev.inturn.FailureTrace;
import dev.inturn.Jobs;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Lets the module's other packages reach what {@code dev.inturn} does not make public. {@link Jobs}
 * installs it as it loads, which is before any run can exist.
 */
public abstract class Bridge {
  private static volatile @Nullable Bridge installed;

  public static void install(Bridge bridge) {
    installed = bridge;
  }

  public static Bridge get() {
    return requireNonNull(installed);
  }

  /** Returns a copy of the settings inside {@code jobs}. */
  public abstract Settings settingsOf(Jobs jobs);

  public abstract FailureTrace newTrace(long index, AtomicLong failureCount);
}
