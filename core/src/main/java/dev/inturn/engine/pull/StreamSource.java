package dev.inturn.engine.pull;

import dev.inturn.engine.base.Checks;
import dev.inturn.engine.state.RunState;
import java.util.Spliterator;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads a {@code Stream}, and closes it. */
public final class StreamSource<T extends @Nullable Object> extends Source<T> {
  private final Stream<? extends T> inputs;
  private @Nullable Spliterator<? extends T> spliterator;

  private StreamSource(Stream<? extends T> inputs) {
    this.inputs = inputs;
  }

  public static <T extends @Nullable Object> Factory<T> of(Stream<? extends T> inputs) {
    Checks.given("inputs", inputs);
    return new Factory<>() {
      @Override
      public Source<T> open(RunState run, boolean onCallerThread) {
        return new StreamSource<>(inputs);
      }
    };
  }

  @Override
  boolean readNext(Consumer<T> into) {
    spliterator = spliterator == null ? inputs.sequential().spliterator() : spliterator;
    return spliterator.tryAdvance(into);
  }

  /** The stream pushes: read one by one, it buffers the whole of each {@code flatMap}. */
  @Override
  void readInto(Inlet<T> inlet) {
    inputs.sequential().forEachOrdered(inlet);
    inlet.end(null);
  }

  @Override
  void close() {
    inputs.close();
  }
}
