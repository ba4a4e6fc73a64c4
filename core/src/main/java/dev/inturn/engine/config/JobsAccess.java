package dev.inturn.engine.config;

import static java.util.Objects.requireNonNull;

import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Lets {@code dev.inturn.io} read the settings of a {@code Jobs}, which has no public way to them.
 * {@code Jobs} installs the function as it loads, which is before one can exist.
 */
public final class JobsAccess {
  private static volatile @Nullable Function<Object, Settings> installed;

  private JobsAccess() {}

  public static void install(Function<Object, Settings> settingsOf) {
    installed = settingsOf;
  }

  public static Settings settingsOf(Object jobs) {
    return requireNonNull(installed).apply(jobs);
  }
}
