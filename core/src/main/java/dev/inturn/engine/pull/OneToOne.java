package dev.inturn.engine.pull;

import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.run.Engine;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A job and a value for each input. The value is read from the window, and never held in hand. */
final class OneToOne<T extends @Nullable Object, V extends @Nullable Object> extends Shape<T, V> {
  private final Pipeline.Body body;

  OneToOne(Pipeline<T, V> pipeline, Engine<@Nullable Object> engine, Source<T> source) {
    super(pipeline, engine, source);
    body = pipeline.work().body();
  }

  @Override
  void add(T input, Collection<Object> keys) {
    append(input, keys);
    scheduler.inputsAdded();
  }

  @Override
  @Nullable Object call(long index, @Nullable Object input) throws Exception {
    source.started(index, 1);
    return body.call(index, input);
  }

  @Override
  List<V> valuesOf(@Nullable Entry<@Nullable Object> entry, @Nullable Object result) {
    return Collections.singletonList(valueOf(entry, result));
  }

  private V valueOf(@Nullable Entry<@Nullable Object> entry, @Nullable Object result) {
    return entry == null
        ? values.of(result)
        : values.of(entry.index(), entry.input(), result, entry);
  }

  @Override
  boolean nextValue() {
    return false;
  }

  @Override
  boolean beginTurn() {
    return true;
  }

  @Override
  V value() {
    return valueOf(window.turnEntry(), window.turnValue());
  }
}
