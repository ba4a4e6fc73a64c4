package dev.inturn.engine.pull;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.journal.JournalRun;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.run.Engine;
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
  void add(T input) {
    addSingle(input, input);
  }

  @Override
  @Nullable Object call(long index, @Nullable Object input) throws Exception {
    source.started(index);
    return body.call(index, input);
  }

  @Override
  List<V> valuesOf(@Nullable Entry<@Nullable Object> entry, @Nullable Object result) {
    return Collections.singletonList(valueOf(entry, result));
  }

  @Override
  void write(JournalRun to, Entry<@Nullable Object> entry) throws InterruptedException {
    to.write(requireNonNull(entry.bookmark), entry.value());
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
  boolean beginKeptTurn(JournalRun from, Entry<@Nullable Object> entry)
      throws InterruptedException {
    entry.set(from.read(requireNonNull(entry.bookmark)), null);
    return true;
  }

  @Override
  V value() {
    return valueOf(window.turnEntry(), window.turnValue());
  }
}
