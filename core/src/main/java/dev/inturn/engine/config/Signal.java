package dev.inturn.engine.config;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/**
 * The inside of a {@code StopSignal}: a flag that is raised once, and the runs that wait for it.
 */
public final class Signal {
  /** A run. It may be told more than once, and must neither block nor call the user's code. */
  public interface Listener {
    void stop(Signal signal);
  }

  /** Makes a {@code RunStoppedException}, whose constructor is not public. */
  public interface Exceptions {
    RuntimeException create(AtomicLong delivered, Supplier<List<?>> unstarted);
  }

  public final long graceNanos;
  public final Exceptions exceptions;
  private final Set<Listener> listeners = ConcurrentHashMap.newKeySet();
  private volatile boolean raised;

  public Signal(long graceNanos, Exceptions exceptions) {
    this.graceNanos = graceNanos;
    this.exceptions = exceptions;
  }

  public boolean isRaised() {
    return raised;
  }

  /** Every run has been told when this returns, also for a caller that was not the first. */
  public void raise() {
    raised = true;
    listeners.forEach(listener -> listener.stop(this));
  }

  /** Tells the run at once if the signal is raised already. */
  public void add(Listener listener) {
    listeners.add(listener);
    if (raised) {
      listener.stop(this);
    }
  }

  public void remove(Listener listener) {
    listeners.remove(listener);
  }
}
