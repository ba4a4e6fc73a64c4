package dev.inturn.engine.pull;

import static java.util.Objects.requireNonNull;

import dev.inturn.Action;
import dev.inturn.Sink;
import dev.inturn.engine.base.Throwables;
import dev.inturn.engine.scope.BlockedScope;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The terminal calls that consume a pipeline on the caller's thread. They throw the run's failure
 * as it is, undeclared: the public method in front of each declares it.
 */
public final class Terminals {
  private Terminals() {}

  public static <V extends @Nullable Object> void forEach(
      Pipeline<?, V> pipeline, Sink<? super V, ?> sink) throws InterruptedException {
    PullRun<?, V> run = new PullRun<>(pipeline, false);
    consume(
        run,
        new ArrayList<>(0),
        () -> {
          while (run.advance()) {
            sink.accept(run.value());
          }
        });
  }

  public static <V extends @Nullable Object> List<V> toList(Pipeline<?, V> pipeline)
      throws InterruptedException {
    if (pipeline.values().weigher() != null) {
      throw new IllegalStateException("toList holds every result, so no weightBudget can apply");
    }
    PullRun<?, V> run = new PullRun<>(pipeline, true);
    List<V> results = new ArrayList<>();
    consume(
        run,
        results,
        () -> {
          while (run.advance()) {
            results.add(run.value());
          }
        });
    return results;
  }

  public static <V extends @Nullable Object> Optional<V> first(
      Pipeline<?, V> pipeline, Predicate<? super V> predicate) throws InterruptedException {
    PullRun<?, V> run = new PullRun<>(pipeline, false);
    List<V> inHand = new ArrayList<>(1);
    consume(
        run,
        inHand,
        () -> {
          while (run.advance()) {
            inHand.add(run.value());
            if (predicate.test(inHand.get(0))) {
              requireNonNull(inHand.get(0), "first matched a null, which an Optional cannot hold");
              return;
            }
            run.discardValue(inHand.remove(0));
          }
        });
    return inHand.isEmpty() ? Optional.empty() : Optional.of(requireNonNull(inHand.get(0)));
  }

  /** Runs {@code loop} as the consumer. On a failure, what it {@code kept} is never returned. */
  private static <V extends @Nullable Object> void consume(
      PullRun<?, V> run, List<V> kept, Action<?> loop) throws InterruptedException {
    BlockedScope.awaiting(run.state.nesting)
        .closeAfter(
            () -> {
              try {
                run.captureContext();
                run.start();
                try {
                  loop.run();
                } catch (Exception e) {
                  run.finishAfter(e);
                }
              } catch (Throwable t) {
                run.consumerFailed(t);
              }
              try {
                // What was kept may be what fills the heap, and the jobs need room to end.
                discardOnFailure(run, kept);
              } finally {
                run.close();
              }
              discardOnFailure(run, kept);
              Throwables.rethrowIfAny(run.state.report(true));
            });
  }

  private static <V extends @Nullable Object> void discardOnFailure(
      PullRun<?, V> run, List<V> kept) {
    if (run.state.failures.cause() != null) {
      for (int i = 0; i < kept.size(); i++) {
        run.discardValue(kept.set(i, nothing()));
      }
      kept.clear();
    }
  }

  @SuppressWarnings({"NullAway", "TypeParameterUnusedInFormals"}) // It is never read.
  private static <V extends @Nullable Object> V nothing() {
    return null;
  }
}
