package dev.inturn;

import dev.inturn.engine.base.Checks;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.config.Signal;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Stops runs cleanly: they take no further input, and finish what they have begun. Thread-safe. See
 * {@link Jobs#stopOn}.
 *
 * <pre>{@code
 * try (StopSignal stop = StopSignal.onShutdown(Duration.ofSeconds(20))) {
 *   Jobs.atMost(32).stopOn(stop).map(prompts, this::ask).forEach(out::println);
 * } catch (RunStoppedException e) {
 *   System.err.println("stopped after " + e.delivered() + " answers");
 * }
 * }</pre>
 *
 * <p>One signal can stop any number of runs. It stays raised, so a run that begins later starts no
 * job.
 *
 * @since 1.2
 */
public final class StopSignal implements AutoCloseable {
  final Signal signal;
  private final @Nullable ShutdownHook hook;

  private StopSignal(Duration grace, boolean onShutdown) {
    if (Checks.given("grace", grace).isNegative()) {
      throw new IllegalArgumentException("grace must not be negative, but is " + grace);
    }
    signal = new Signal(Clock.nanos(grace), RunStoppedException::new);
    hook = onShutdown ? ShutdownHook.install(signal) : null;
  }

  /**
   * Returns a signal that {@link #stop} raises. Runs then have this long to finish, and are
   * cancelled afterwards.
   *
   * @throws IllegalArgumentException if the grace is negative
   */
  public static StopSignal withGrace(Duration grace) {
    return new StopSignal(grace, false);
  }

  /**
   * As {@link #withGrace}, and the JVM's shutdown raises it too, as on SIGTERM or Ctrl-C. The JVM
   * then waits until the signal is closed, so that {@code finally} blocks run, but no longer than
   * two seconds past the grace. So close the signal before you call {@code System.exit}.
   *
   * @throws IllegalArgumentException if the grace is negative
   */
  public static StopSignal onShutdown(Duration grace) {
    return new StopSignal(grace, true);
  }

  /** Raises the signal. It does not wait for the runs, and may be called by one of their jobs. */
  public void stop() {
    signal.raise();
  }

  /**
   * Returns whether the signal has been raised. A loop that may be idle asks this between polls.
   */
  public boolean isStopped() {
    return signal.isRaised();
  }

  /** Removes the shutdown hook, if there is one, or lets a shutdown go on. It stops no run. */
  @Override
  public void close() {
    if (hook != null) {
      hook.release();
    }
  }
}
