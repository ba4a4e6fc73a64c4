package dev.inturn.engine.pull;

import dev.inturn.engine.run.Run;
import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * Reads inputs that are in memory on the consumer's thread. Only the consumer makes room in the
 * window, so that loses nothing.
 */
final class ConsumerFeed<T extends @Nullable Object> extends Feed<T> {
  private final Collection<? extends T> inputs;
  private Iterator<? extends T> iterator = Collections.emptyIterator();

  ConsumerFeed(
      Run<T> run, Pipeline<T, ?> pipeline, boolean windowless, Collection<? extends T> inputs) {
    super(run, pipeline, windowless);
    this.inputs = inputs;
  }

  @Override
  void start() {
    iterator = inputs.iterator();
  }

  @Override
  void refill() {
    try {
      for (long room = limit() - window.added(); room > 0 && isOpen(); room--) {
        if (iterator.hasNext()) {
          add(iterator.next());
        } else {
          end(null);
        }
      }
    } catch (Throwable t) {
      end(t);
    }
  }

  /** If it need not, it is woken when it has to: without a window, room is made by workers. */
  @Override
  boolean needsConsumer() {
    if (!windowless || !isOpen()) {
      return false;
    }
    long taken = window.added();
    wakeWhenDue(taken);
    return isDue(taken);
  }
}
