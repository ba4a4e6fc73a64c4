package dev.inturn.engine.pull;

import dev.inturn.engine.base.Checks;
import java.io.Closeable;
import java.io.IOException;
import java.util.Collection;
import java.util.Iterator;
import java.util.Spliterator;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The sources that are simply read. */
public final class Sources {
  private Sources() {}

  public static <T extends @Nullable Object> Source.Factory<T> of(Iterable<? extends T> inputs) {
    Checks.given("inputs", inputs);
    return new Source.Factory<T>((run, onCaller) -> new OfIterable<T>(inputs));
  }

  public static <T extends @Nullable Object> Source.Factory<T> of(Stream<? extends T> inputs) {
    Checks.given("inputs", inputs);
    return new Source.Factory<T>((run, onCaller) -> new OfStream<T>(inputs));
  }

  /** Gives one input after another, and then null. */
  public interface Cursor<T> extends Closeable {
    @Nullable T next() throws Exception;

    /** Called when the run has ended, perhaps during a read. */
    @Override
    default void close() throws IOException {}
  }

  /** Each run gets a cursor from the supplier. */
  public static <T> Source.Factory<T> untilNull(Supplier<Cursor<T>> cursors) {
    return new Source.Factory<T>((run, onCaller) -> new UntilNull<T>(cursors.get()));
  }

  private static final class UntilNull<T> extends Source<T> {
    private final Cursor<T> cursor;

    UntilNull(Cursor<T> cursor) {
      this.cursor = cursor;
    }

    @Override
    boolean readNext(Consumer<T> into) throws Exception {
      T input = cursor.next();
      if (input != null) {
        into.accept(input);
      }
      return input != null;
    }

    @Override
    void close() throws Exception {
      cursor.close();
    }
  }

  private static final class OfIterable<T extends @Nullable Object> extends Source<T> {
    private final Iterable<? extends T> inputs;
    private final boolean inMemory;
    private @Nullable Iterator<? extends T> iterator;

    OfIterable(Iterable<? extends T> inputs) {
      this.inputs = inputs;
      // Only the JDK's own collections are trusted: another may load its elements lazily.
      inMemory =
          inputs instanceof Collection
              && inputs.getClass().getModule() == Collection.class.getModule();
    }

    @Override
    @Nullable Iterable<?> inMemory() {
      return inMemory ? inputs : null;
    }

    @Override
    boolean readNext(Consumer<T> into) {
      Iterator<? extends T> rest = iterator();
      boolean more = rest.hasNext();
      if (more) {
        into.accept(rest.next());
      }
      return more;
    }

    private Iterator<? extends T> iterator() {
      iterator = iterator == null ? inputs.iterator() : iterator;
      return iterator;
    }

    @Override
    boolean isAtEnd() {
      return inMemory && !iterator().hasNext();
    }

    /** After a {@code hasNext} that has outlasted the run, no input is taken that would be lost. */
    @Override
    void readInto(Inlet<T> inlet) {
      for (Iterator<? extends T> all = inputs.iterator(); all.hasNext(); ) {
        if (!inlet.handsBack()) {
          inlet.checkOpen();
        }
        inlet.putAndAwaitRoom(all.next());
      }
      inlet.end(null);
    }
  }

  private static final class OfStream<T extends @Nullable Object> extends Source<T> {
    private final Stream<? extends T> inputs;
    private @Nullable Spliterator<? extends T> spliterator;

    OfStream(Stream<? extends T> inputs) {
      this.inputs = inputs;
    }

    @Override
    boolean readNext(Consumer<T> into) {
      spliterator = spliterator == null ? inputs.sequential().spliterator() : spliterator;
      return spliterator.tryAdvance(into);
    }

    /** The stream pushes: read one by one, it buffers the whole of each {@code flatMap}. */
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
