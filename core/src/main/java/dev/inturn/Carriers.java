package dev.inturn;

import dev.inturn.engine.base.Checks;
import dev.inturn.engine.config.Context.Call;
import dev.inturn.engine.config.Context.Layer;
import java.util.concurrent.Executor;
import java.util.function.Supplier;

/** Turns the two kinds of carrier that {@link Jobs} takes into the one kind of the engine. */
final class Carriers {
  private Carriers() {}

  static Supplier<Layer> installing(ContextCarrier carrier) {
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

  static Supplier<Layer> around(Supplier<? extends Executor> capture) {
    return () -> {
      Executor executor = Checks.given("the executor of contextAround", capture.get());
      return body -> {
        Call call = new Call(body);
        executor.execute(call);
        if (call.cancel()) {
          throw new IllegalStateException(
              "the executor of contextAround must run its task at once, on the calling thread");
        }
        call.rethrow();
      };
    };
  }
}
