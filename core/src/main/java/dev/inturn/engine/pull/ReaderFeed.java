package dev.inturn.engine.pull;

import dev.inturn.Action;
import dev.inturn.engine.scope.Assignment;
import dev.inturn.engine.scope.Scope;
import dev.inturn.engine.state.Hooks;
import java.util.concurrent.locks.LockSupport;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** Reads a source that may block on a thread of its own, so that results need not wait for it. */
final class ReaderFeed<T extends @Nullable Object> extends Feed<T> implements Inlet<T> {
  /** Unwinds a source that pushes. An {@code Error}, so that no step of a stream catches it. */
  private static final class Stop extends Error {
    private static final long serialVersionUID = 1;

    Stop() {
      super("the run has ended", null, false, false);
    }
  }

  private volatile @Nullable SourceThread reader;
  private volatile boolean abandoned;

  /** The last limit that the reader has read. Reading it for each input would miss the cache. */
  private long knownLimit;

  ReaderFeed(Shape<T, ?> shape, boolean windowless) {
    super(shape, windowless, 0);
  }

  @Override
  void start() {
    Action<?> read = () -> Hooks.inContext(state, shape.pipelineContext, this::read);
    SourceThread thread = new SourceThread(state, source.isForeign(), read);
    reader = thread;
    thread.startReading();
  }

  private void read() {
    try {
      checkOpen();
      source.readInto(this);
    } catch (Stop ignored) {
      // The run knows why.
    } catch (Throwable t) {
      end(t);
    }
  }

  @Override
  public boolean putNeedsContext() {
    return !shape.needs.isEmpty() && !shape.context.isEmpty();
  }

  @Override
  public void runInContext(Runnable action) {
    engine.errands.add(() -> Hooks.inContext(state, shape.pipelineContext, action));
  }

  @Override
  public void checkOpen() {
    if (!isOpen()) {
      throw new Stop();
    }
  }

  @Override
  public boolean handsBack() {
    return engine.cutoff != null && engine.cutoff.isStopped() && !abandoned;
  }

  @Override
  public void putAndAwaitRoom(T input) {
    put(input);
    checkOpen();
    if (window.added() >= knownLimit) {
      knownLimit = awaitRoom(shape::taken);
    }
  }

  @Override
  public long awaitRoomForMore(long asked) {
    long most = asked;
    while (most <= asked) {
      most = shape.inputsFor(awaitRoom(() -> shape.placesFor(asked)));
    }
    return most;
  }

  /** Returns how many places of the window may be used, once that is more than are. */
  private long awaitRoom(LongSupplier used) {
    while (true) {
      checkOpen();
      long limit = room.limit();
      long taken = used.getAsLong();
      if (limit > taken) {
        return limit;
      }
      sleep(taken);
    }
  }

  private void sleep(long taken) {
    Assignment.countCertainWait(1);
    // A flag that the source left set would turn the park into a spin.
    boolean interrupted = Thread.interrupted();
    if (room.prepareToSleep(taken) && isOpen() && room.hasSleeper()) {
      LockSupport.park(this);
    }
    room.stopSleeping();
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    Assignment.countCertainWait(-1);
  }

  @Override
  void cancel() {
    SourceThread thread = reader;
    if (thread != null) {
      thread.stop(room.hasSleeper());
    }
  }

  /**
   * Waits for the reader and closes the source. Closing may free a read that is stuck, or get stuck
   * behind it, so in that case it gets a thread that can be abandoned too.
   */
  @Override
  void close() throws Exception {
    SourceThread thread = reader;
    if (thread == null || thread.awaitEnd(source.isForeign())) {
      try (Scope ofReader = thread == null ? null : thread.scope) {
        source.close();
      }
    } else {
      abandoned = true;
      SourceThread closer =
          new SourceThread(state, false, () -> shape.pipelineContext.run(source::close));
      closer.startReading();
      closer.awaitEnd(true);
    }
  }
}
