package dev.inturn.engine.pull;

import java.io.Closeable;
import java.io.IOException;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads a cursor until it gives null. */
public final class CursorSource<T> extends Source<T> {
  /** Gives one input after another, and then null. */
  public interface Cursor<T> extends Closeable {
    @Nullable T next() throws Exception;

    /** Called when the run has ended, perhaps during a read. */
    @Override
    default void close() throws IOException {}
  }

  private final Cursor<T> cursor;

  private CursorSource(Cursor<T> cursor) {
    this.cursor = cursor;
  }

  /** Each run gets a cursor from the supplier. */
  public static <T> Factory<T> of(Supplier<Cursor<T>> cursors) {
    return (run, onCallerThread) -> new CursorSource<>(cursors.get());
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
