package dev.inturn.engine.pull;

import dev.inturn.Task;
import dev.inturn.engine.base.Checks;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.Spliterator;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The sources that are simply read. */
public final class Sources {
  private Sources() {}

  public static <T extends @Nullable Object> Source.Factory<T> of(Iterable<? extends T> inputs) {
    Checks.given("inputs", inputs);
    return (run, onCallerThread) -> new OfIterable<T>(inputs);
  }

  public static <T extends @Nullable Object> Source.Factory<T> of(Stream<? extends T> inputs) {
    Checks.given("inputs", inputs);
    return (run, onCallerThread) -> new OfStream<T>(inputs);
  }

  public static <T> Source.Factory<T> untilNull(Task<? extends @Nullable T, ?> next) {
    Checks.given("next", next);
    return (run, onCallerThread) -> new UntilNull<T>(next::call, () -> {});
  }

  public static Source.Factory<String> lines(Path file) {
    Checks.given("file", file);
    return (run, onCallerThread) -> {
      LineReader reader = new LineReader(file);
      return new UntilNull<String>(reader::readLine, reader);
    };
  }

  public static Source.Factory<byte[]> chunks(InputStream in, int size) {
    Checks.given("in", in);
    Checks.atLeast(1, "size", size);
    return (run, onCallerThread) -> new UntilNull<byte[]>(new Chunks(in, size)::next, () -> {});
  }

  private static final class Chunks {
    private final InputStream in;
    private final int size;
    private boolean ended;

    Chunks(InputStream in, int size) {
      this.in = in;
      this.size = size;
    }

    /** It does not read past the end, where a terminal would wait for more. */
    byte @Nullable [] next() throws IOException {
      if (ended) {
        return null;
      }
      byte[] chunk = new byte[size];
      int length = in.readNBytes(chunk, 0, size);
      ended = length < size;
      return length == 0 ? null : ended ? Arrays.copyOf(chunk, length) : chunk;
    }
  }

  private static final class UntilNull<T> extends Source<T> {
    private final Task<@Nullable T, ?> next;
    private final AutoCloseable resource;

    UntilNull(Task<@Nullable T, ?> next, AutoCloseable resource) {
      this.next = next;
      this.resource = resource;
    }

    @Override
    boolean readNext(Consumer<T> into) throws Exception {
      T input = next.call();
      if (input != null) {
        into.accept(input);
      }
      return input != null;
    }

    @Override
    void close() throws Exception {
      resource.close();
    }
  }

  private static final class OfIterable<T extends @Nullable Object> extends Source<T> {
    private final Iterable<? extends T> inputs;
    private @Nullable Iterator<? extends T> iterator;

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
    boolean readNext(Consumer<T> into) {
      iterator = iterator == null ? inputs.iterator() : iterator;
      boolean more = iterator.hasNext();
      if (more) {
        into.accept(iterator.next());
      }
      return more;
    }

    /** After a {@code hasNext} that has outlasted the run, no input is taken. */
    @Override
    void readInto(Inlet<T> inlet) {
      for (Iterator<? extends T> all = inputs.iterator(); all.hasNext(); ) {
        inlet.checkOpen();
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
