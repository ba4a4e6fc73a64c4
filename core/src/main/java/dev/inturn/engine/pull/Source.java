package dev.inturn.engine.pull;

import dev.inturn.engine.base.Checks;
import java.util.Collection;
import java.util.Iterator;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Where the inputs of one run come from. */
public abstract class Source<T extends @Nullable Object> {
  Source() {}

  public static <T extends @Nullable Object> Supplier<Source<T>> of(Iterable<? extends T> inputs) {
    Checks.given("inputs", inputs);
    return () -> new OfIterable<T>(inputs);
  }

  public static <T extends @Nullable Object> Supplier<Source<T>> of(Stream<? extends T> inputs) {
    Checks.given("inputs", inputs);
    return () -> new OfStream<T>(inputs);
  }

  /** Returns the inputs if reading them cannot block, so that they need no thread of their own. */
  @Nullable Collection<? extends T> inMemory() {
    return null;
  }

  /** Reads on the reader's thread, until the inputs end or the inlet throws. */
  abstract void readInto(Inlet<T> inlet) throws InterruptedException;

  /** Called once, after the jobs have ended. The reader has too, unless it was abandoned. */
  void close() {}

  private static final class OfIterable<T extends @Nullable Object> extends Source<T> {
    private final Iterable<? extends T> inputs;

    OfIterable(Iterable<? extends T> inputs) {
      this.inputs = inputs;
    }

    /** Only the JDK's own collections are trusted: another may load its elements lazily. */
    @Override
    @Nullable Collection<? extends T> inMemory() {
      return inputs instanceof Collection<? extends T> collection
              && collection.getClass().getModule() == Collection.class.getModule()
          ? collection
          : null;
    }

    @Override
    void readInto(Inlet<T> inlet) {
      for (Iterator<? extends T> iterator = inputs.iterator(); iterator.hasNext(); ) {
        inlet.checkOpen();
        inlet.putAndAwaitRoom(iterator.next());
      }
      inlet.end(null);
    }
  }

  private static final class OfStream<T extends @Nullable Object> extends Source<T> {
    private final Stream<? extends T> inputs;

    OfStream(Stream<? extends T> inputs) {
      this.inputs = inputs;
    }

    /** The stream pushes: its iterator would buffer the whole of each {@code flatMap}. */
    @Override
    void readInto(Inlet<T> inlet) {
      inputs.sequential().forEachOrdered(inlet::putAndAwaitRoom);
      inlet.end(null);
    }

    @Override
    void close() {
      inputs.close();
    }
  }
}
