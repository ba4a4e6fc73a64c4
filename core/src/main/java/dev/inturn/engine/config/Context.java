package dev.inturn.engine.config;

import dev.inturn.Action;
import dev.inturn.ContextCarrier;
import dev.inturn.engine.base.Checks;
import dev.inturn.engine.base.Throwables;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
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

  public static Supplier<Layer> installing(ContextCarrier carrier) {
    return () -> {
      ContextCarrier.Snapshot snapshot =
          Checks.given("the snapshot of a ContextCarrier", carrier.capture());
      return body -> {
        try (AutoCloseable ignored = snapshot.install()) {
          body.run();
        }
      };
    };
  }

  public static Supplier<Layer> around(Supplier<? extends Executor> capture) {
    return () -> {
      Executor executor = Checks.given("the executor of contextAround", capture.get());
      return body -> {
        Call call = new Call(body);
        executor.execute(call);
        if (call.body != null) {
          call.body = null;
          throw new IllegalStateException(
              "the executor of contextAround must run its task at once, on the calling thread");
        }
        call.rethrow();
      };
    };
  }

  /** Runs its body at most once, and keeps the exception from carriers that might wrap it. */
  public static final class Call implements Runnable {
    private final Thread thread = Thread.currentThread();
    private @Nullable Action<?> body;
    private @Nullable Throwable thrown;

    public Call(Action<?> body) {
      this.body = body;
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
