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
 * A terminal call, which consumes a pipeline on the caller's thread. It throws the run's failure as
 * it is, undeclared: the public method in front of each declares it. This class collects the
 * results, and a subclass does something else with them.
 */
public class Terminal<V extends @Nullable Object> implements Action<RuntimeException> {
  final PullRun<?, V> run;

  /** What the call will return. On a failure it is discarded. */
  final List<V> kept = new ArrayList<>();

  private Terminal(Pipeline<?, V> pipeline, boolean keepsEveryResult) {
    run = new PullRun<>(pipeline, keepsEveryResult);
  }

  public static <V extends @Nullable Object> List<V> toList(Pipeline<?, V> pipeline)
      throws InterruptedException {
    if (pipeline.values().weigher() != null) {
      throw new IllegalStateException("toList holds every result, so no weightBudget can apply");
    }
    return new Terminal<>(pipeline, true).call();
  }

  public static <V extends @Nullable Object> void forEach(
      Pipeline<?, V> pipeline, Sink<? super V, ?> sink) throws InterruptedException {
    new Terminal<>(pipeline, false) {
      @Override
      void takeResults() throws Exception {
        while (run.advance()) {
          sink.accept(run.value());
        }
      }
    }.call();
  }

  public static <V extends @Nullable Object> Optional<V> first(
      Pipeline<?, V> pipeline, Predicate<? super V> predicate) throws InterruptedException {
    List<V> match =
        new Terminal<>(pipeline, false) {
          @Override
          void takeResults() throws Exception {
            while (run.advance()) {
              kept.add(run.value());
              if (predicate.test(kept.get(0))) {
                requireNonNull(kept.get(0), "first matched a null, which an Optional cannot hold");
                return;
              }
              run.discardValue(kept.remove(0));
            }
          }
        }.call();
    return match.isEmpty() ? Optional.empty() : Optional.of(requireNonNull(match.get(0)));
  }

  void takeResults() throws Exception {
    while (run.advance()) {
      kept.add(run.value());
    }
  }

  final List<V> call() throws InterruptedException {
    BlockedScope.awaiting(run.state.nesting).closeAfter(this);
    return kept;
  }

  @Override
  public final void run() {
    try {
      run.captureContext();
      run.start();
      try {
        takeResults();
      } catch (Exception e) {
        run.finishAfter(e);
      }
    } catch (Throwable t) {
      run.consumerFailed(t);
    }
    try {
      // What was kept may be what fills the heap, and the jobs need room to end.
      discardOnFailure();
    } finally {
      run.close();
    }
    discardOnFailure();
    Throwables.rethrowIfAny(run.state.report(true));
  }

  private void discardOnFailure() {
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
