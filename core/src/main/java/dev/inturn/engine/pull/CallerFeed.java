package dev.inturn.engine.pull;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Reads a source that may block on the consumer's thread. The consumer takes turns at the two
 * tasks: it adds one job for each turn, so that the workers stay busy, and more only while no
 * result is ready.
 */
final class CallerFeed<T extends @Nullable Object> extends Feed<T> {
  /** So many slots are filled before a result is taken, since the sink may then take long. */
  private static final int FILLED_FIRST = 64;

  private final boolean windowless;
  private final Consumer<T> add = this::add;

  CallerFeed(Shape<T, ?> shape, boolean windowless) {
    super(shape, windowless);
    this.windowless = windowless;
  }

  @Override
  void start() {}

  @Override
  void refill() throws InterruptedException {
    long before = window.added();
    try {
      while (hasRoom()
          && (window.added() == before || isShort() || !hasResult())
          && source.isReady()) {
        if (!source.readNext(add)) {
          end(null);
        } else if (Thread.interrupted()) {
          throw new InterruptedException();
        }
      }
    } catch (InterruptedException ofCaller) {
      throw ofCaller;
    } catch (Throwable t) {
      end(t);
    }
  }

  private boolean hasRoom() {
    return isOpen() && window.added() < room.limit();
  }

  private boolean isShort() {
    return window.added() - window.released()
        <= Math.min(shape.pipeline.settings().slots, FILLED_FIRST);
  }

  private boolean hasResult() {
    return window.hasTurn() || shape.hasLive(false);
  }

  /** Without a window, room is made by the workers, and they wake the consumer for it. */
  @Override
  boolean needsConsumer() {
    if (hasRoom()) {
      return !source.prepareToSleep();
    }
    return windowless && isOpen() && !room.prepareToSleep(window.added());
  }

  @Override
  void close() throws Exception {
    source.close();
  }
}
