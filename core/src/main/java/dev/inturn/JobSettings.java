package dev.inturn;

import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * The settings of a {@link Jobs}, for code that is given one and runs it in a way of its own. Only
 * the library implements this, and it may gain methods.
 *
 * @since 1.2
 */
public sealed interface JobSettings permits SettingsView {
  /** Returns how many jobs of a run may run at once, or nothing under {@link Jobs#unlimited}. */
  OptionalInt atMost();

  /** Returns the window, chosen or by default, or nothing if there is none. */
  OptionalInt window();

  /** Returns whether {@link Jobs#failFast} holds. */
  boolean failsFast();

  /** Returns whether {@link Jobs#keepGoing} holds. */
  boolean keepsGoing();

  /** Returns whether {@link Jobs#completionOrder} was called. */
  boolean inCompletionOrder();

  /**
   * Returns whether a cancel interrupts, as it does unless {@link Jobs#withoutInterrupts} was
   * called.
   */
  boolean interrupts();

  /** Returns whether {@link Jobs#readOnCallerThread} was called. */
  boolean readsOnCallerThread();

  /** Returns what was given to {@link Jobs#hedge}. */
  Optional<Duration> hedge();

  /** Returns what was given to {@link Jobs#deadline}. */
  Optional<Duration> deadline();

  /** Returns whether a signal that was given to {@link Jobs#stopOn} has been raised. */
  boolean isStopped();
}
