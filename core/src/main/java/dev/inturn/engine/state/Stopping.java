package dev.inturn.engine.state;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.RunStoppedException;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.config.Signal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What the stages of a pipeline share of a stop: the signals, the grace and the one exception. Only
 * the first stage stops. The others see their inputs end, and the last throws the exception.
 *
 * <p>A job can itself throw a {@code RunStoppedException}, if it has a run of its own under the
 * same signal. That is an <em>echo</em> of the stop, and no failure: the job is left out, and the
 * others keep their grace.
 */
public final class Stopping implements Signal.Listener {
  /** Read by the exception, which must not keep the run alive once that is closed. */
  private static final class Unstarted implements Supplier<List<?>> {
    volatile Supplier<List<?>> source = List::of;

    @Override
    public List<?> get() {
      return source.get();
    }
  }

  private final List<Signal> signals;
  private final Clock clock;
  private final Unstarted unstarted = new Unstarted();

  /** Counts what the last stage delivers. */
  public final AtomicLong delivered = new AtomicLong();

  // Set before the signals are watched.
  private Runnable stopFirstStage = () -> {};
  private Runnable endGrace = () -> {};

  @GuardedBy("this")
  private final Map<Signal, Clock.Alarm> graces = new HashMap<>(2);

  @GuardedBy("this")
  private boolean ignoresSignals;

  /** Written under the lock. */
  private volatile @Nullable RuntimeException exception;

  private volatile boolean cutShort;

  Stopping(List<Signal> signals, Clock clock) {
    this.signals = signals;
    this.clock = clock;
  }

  public void setFirstStage(Runnable stop, Supplier<List<?>> itsUnstartedInputs) {
    stopFirstStage = stop;
    unstarted.source = itsUnstartedInputs;
  }

  /** Called as the last stage starts. */
  public void watchSignals(Runnable whenGraceIsOver) {
    endGrace = whenGraceIsOver;
    signals.forEach(signal -> signal.add(this));
  }

  @Override
  public void stop(Signal signal) {
    stopFirstStage.run();
    synchronized (this) {
      if (!ignoresSignals && !graces.containsKey(signal)) {
        graces.put(signal, clock.schedule(signal.graceNanos, endGrace));
      }
    }
  }

  public boolean isSignalled() {
    for (Signal signal : signals) {
      if (signal.isRaised()) {
        return true;
      }
    }
    return false;
  }

  /** Notes that the stop has left some work out. */
  public void markCutShort() {
    cutShort = true;
  }

  public boolean isCutShort() {
    return cutShort;
  }

  public synchronized RuntimeException exception() {
    exception =
        exception != null ? exception : signals.get(0).exceptions.create(delivered, unstarted);
    return exception;
  }

  boolean explains(Throwable thrown) {
    return isSignalled() && Symptoms.anyCause(thrown, RunStoppedException.class::isInstance);
  }

  /** Called when every stage is closed. The exception's figures are final afterwards. */
  public void closed() {
    ignoreSignals();
    List<?> last = exception == null ? List.of() : unstarted.get();
    unstarted.source = () -> last;
  }

  /** Called when the last stage has ended. */
  public synchronized void ignoreSignals() {
    ignoresSignals = true;
    signals.forEach(signal -> signal.remove(this));
    graces.values().forEach(Clock.Alarm::cancel);
  }
}
