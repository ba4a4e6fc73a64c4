package dev.inturn.engine.pull;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads a source that may block on the consumer's thread. The consumer reads only when no result is
 * ready, one input at a time. Results of an earlier stage are taken over at once, without waiting.
 */
final class CallerFeed<T extends @Nullable Object> extends Feed<T> {
  private final Consumer<T> add = this::add;

  CallerFeed(Shape<T, ?> shape, boolean windowless) {
    super(shape, windowless, 0);
  }

  @Override
  void refill() throws InterruptedException {
    while (hasRoom() && source.isReady()) {
      readNext();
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
      if (!source.readNext(add)) {
        end(null);
      }
    } catch (InterruptedException ofCaller) {
      throw ofCaller;
    } catch (Throwable t) {
      end(t);
    }
  }

  private boolean hasRoom() {
    return isOpen() && shape.taken() < room.limit();
  }

  /** Without a window, room is made by the workers, and they wake the consumer for it. */
  @Override
  boolean needsConsumer() {
    if (hasRoom()) {
      return !source.prepareToSleep();
    }
    return windowless && isOpen() && !room.prepareToSleep(shape.taken());
  }

  @Override
  void close() throws Exception {
    source.close();
  }
}
