package dev.inturn.engine.config;

import dev.inturn.Action;
import dev.inturn.engine.base.Throwables;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The thread-bound state that a run's carriers captured from one submitter.
 *
 * <p>A carrier may clear its state rather than restore it. So a context is put in place only on the
 * engine's own threads, and never over another.
 */
public final class Context {
  /** What one carrier has captured. */
  public interface Layer {
    void run(Action<?> body) throws Exception;
  }

  public static final Context EMPTY = new Context(List.of());

  private final List<Layer> layers;

  private Context(List<Layer> layers) {
    this.layers = layers;
  }

  /** Runs its body at most once, and keeps the exception from carriers that might wrap it. */
  public static final class Call implements Runnable {
    private final Thread thread = Thread.currentThread();
    private @Nullable Action<?> body;
    private @Nullable Throwable thrown;

    public Call(Action<?> body) {
      this.body = body;
    }

    /** Makes sure that the body does not run later, and returns whether it has not run. */
    public boolean cancel() {
      boolean pending = body != null;
      body = null;
      return pending;
    }

    public void rethrow() {
      Throwables.rethrowIfAny(thrown);
    }

    @Override
    public void run() {
      Action<?> once = Thread.currentThread() == thread ? body : null;
      if (once != null) {
        body = null;
        try {
          once.run();
        } catch (Throwable t) {
          thrown = t;
        }
      }
    }
  }

  public static Context capture(List<Supplier<Layer>> carriers) {
    if (carriers.isEmpty()) {
      return EMPTY;
    }
    List<Layer> layers = new ArrayList<>(carriers.size());
    for (Supplier<Layer> carrier : carriers) {
      layers.add(carrier.get());
    }
    return new Context(layers);
  }

  /** Returns both in one. They must have been captured together, so that they do not disagree. */
  public Context plus(Context other) {
    if (isEmpty() || other.isEmpty()) {
      return isEmpty() ? other : this;
    }
    return new Context(Stream.concat(layers.stream(), other.layers.stream()).toList());
  }

  public boolean isEmpty() {
    return this == EMPTY;
  }

  /** Runs {@code body} with the state in place, and removes that in reverse order. */
  public void run(Action<?> body) throws Exception {
    run(body, 0);
  }

  private void run(Action<?> body, int entered) throws Exception {
    if (entered == layers.size()) {
      body.run();
    } else {
      layers.get(entered).run(() -> run(body, entered + 1));
    }
  }
}
