package dev.inturn.engine.pull;

import dev.inturn.engine.base.Checks;
import dev.inturn.engine.state.RunState;
import java.util.Collection;
import java.util.Iterator;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Reads an {@code Iterable}. */
public final class IterableSource<T extends @Nullable Object> extends Source<T> {
  private final Iterable<? extends T> inputs;
  private final boolean inMemory;
  private @Nullable Iterator<? extends T> iterator;

  private IterableSource(Iterable<? extends T> inputs) {
    this.inputs = inputs;
    // Only the JDK's own collections are trusted: another may load its elements lazily.
    inMemory =
        inputs instanceof Collection
            && inputs.getClass().getModule() == Collection.class.getModule();
  }

  public static <T extends @Nullable Object> Factory<T> of(Iterable<? extends T> inputs) {
    Checks.given("inputs", inputs);
    return new Factory<>() {
      @Override
      public Source<T> open(RunState run, boolean onCallerThread) {
        return new IterableSource<>(inputs);
      }
    };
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
      inlet.accept(all.next());
    }
    inlet.end(null);
  }
}
