package dev.inturn.engine.pull;

import java.util.RandomAccess;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads on the consumer's thread. What can be had without waiting, from memory or from an earlier
 * stage, is added at once. A read that may block is made only when no result is ready.
 */
final class ConsumerFeed<T extends @Nullable Object> extends Feed<T> implements Consumer<T> {
  private static final int COPIED_AT_ONCE = 256;

  /** Reading a collection ahead holds nothing that is not in memory already. */
  private static final long READ_AHEAD_IN_MEMORY = 4096;

  /**
   * How many inputs of a list are copied beyond the window, which holds them back by itself. A turn
   * then only moves a count, and touches none of the memory that the workers are busy with.
   */
  private final int beyond;

  ConsumerFeed(Shape<T, ?> shape, boolean windowless) {
    super(shape, windowless, shape.source.inMemory() == null ? 0 : READ_AHEAD_IN_MEMORY);
    boolean cheap =
        source.inMemory() instanceof RandomAccess
            && shape.pipeline.work().form() != Pipeline.Form.BATCH;
    // A listener is told how long a job was queued, which counts from when it is added.
    beyond =
        cheap && !windowless && shape.needs.isEmpty() && settings.listeners().isEmpty()
            ? COPIED_AT_ONCE
            : 0;
    if (beyond > 0) {
      window.holdBackBeyond(settings.window());
    }
  }

  /** Without a window, room is made by the workers, and they wake the consumer for it. */
  @Override
  void refill() throws InterruptedException {
    if (windowless && room.hasSleeper()) {
      return;
    }
    long target = hasRoom() ? room.limit() + beyond : 0;
    while (isOpen() && shape.taken() < target && source.isReady()) {
      readNext();
    }
    if (windowless && isOpen() && !hasRoom() && !room.prepareToSleep(shape.taken())) {
      room.stopSleeping();
    }
  }

  @Override
  boolean readOne() throws InterruptedException {
    if (!source.isForeign()) {
      return source.readOne();
    } else if (!hasRoom()) {
      return false;
    }
    readNext();
    return true;
  }

  private void readNext() throws InterruptedException {
    try {
      if (!source.readNext(this)) {
        end(null);
      }
    } catch (Throwable t) {
      // From an earlier stage it is a job's failure, and from the source an interrupt of the
      // caller.
      if (t instanceof InterruptedException ofCaller && source.isForeign()) {
        throw ofCaller;
      }
      end(t);
    }
  }

  @Override
  public void accept(T input) {
    put(input);
  }

  private boolean hasRoom() {
    return isOpen() && shape.taken() < room.limit();
  }

  @Override
  boolean needsConsumer() {
    boolean awake = !room.hasSleeper();
    boolean reads = awake && hasRoom();
    return !source.prepareToSleep(reads) || (awake && !reads && windowless && isOpen());
  }
}
