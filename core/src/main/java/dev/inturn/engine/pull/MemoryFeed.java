package dev.inturn.engine.pull;

import java.util.Collection;
import java.util.Collections;
import java.util.Iterator;
import java.util.RandomAccess;
import org.jspecify.annotations.Nullable;

/**
 * Reads inputs that are in memory on the consumer's thread. Only the consumer makes room in the
 * window, so that loses nothing.
 */
final class MemoryFeed<T extends @Nullable Object> extends Feed<T> {
  private static final int COPIED_AT_ONCE = 256;

  /** Reading ahead holds nothing that is not in memory already. */
  private static final long READ_AHEAD = 4096;

  private final Collection<? extends T> inputs;

  /**
   * How many inputs are copied beyond the window, which holds them back by itself. A turn then only
   * moves a count, and touches none of the memory that the workers are busy with.
   */
  private final int beyond;

  private Iterator<? extends T> iterator = Collections.emptyIterator();

  MemoryFeed(Shape<T, ?> shape, boolean windowless, Collection<? extends T> inputs) {
    super(shape, windowless, READ_AHEAD);
    this.inputs = inputs;

    boolean cheap = inputs instanceof RandomAccess && shape.pipeline.work().batchSize() == 0;
    // A listener is told how long a job was queued, which counts from when it is added.
    boolean timed = !shape.pipeline.settings().listeners().isEmpty();
    this.beyond = cheap && !windowless && !hasKeys() && !timed ? COPIED_AT_ONCE : 0;
    if (beyond > 0) {
      window.holdBackBeyond(shape.pipeline.settings().window());
    }
  }

  @Override
  void start() {
    iterator = inputs.iterator();
  }

  @Override
  void refill() {
    if (windowless && room.hasSleeper()) {
      return;
    }
    long limit = room.limit();
    long target = window.added() < limit ? limit + beyond : 0;
    try {
      while (window.added() < target && isOpen()) {
        if (iterator.hasNext()) {
          add(iterator.next());
        } else {
          end(null);
        }
      }
    } catch (Throwable t) {
      end(t);
    }
    if (windowless && isOpen() && !room.prepareToSleep(window.added())) {
      room.stopSleeping();
    }
  }

  /** Without a window, room is made by the workers, and they wake the consumer for it. */
  @Override
  boolean needsConsumer() {
    return windowless && isOpen() && !room.hasSleeper();
  }
}
