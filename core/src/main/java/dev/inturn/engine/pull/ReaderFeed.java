package dev.inturn.engine.pull;

import dev.inturn.Action;
import dev.inturn.engine.scope.Assignment;
import dev.inturn.engine.scope.Scope;
import dev.inturn.engine.state.Hooks;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Reads a source that may block on a thread of its own, so that results need not wait for it. */
final class ReaderFeed<T extends @Nullable Object> extends Feed<T>
    implements Inlet<T>, Action<RuntimeException> {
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

  static <T extends @Nullable Object> Feed<T> of(Shape<T, ?> shape, boolean windowless) {
    return new ReaderFeed<>(shape, windowless);
  }

  private ReaderFeed(Shape<T, ?> shape, boolean windowless) {
    super(shape, windowless, 0);
  }

  @Override
  void start() {

    SourceThread thread = new SourceThread(state, source.isForeign(), this);
    reader = thread;
    thread.startReading();
  }

  /** The reader's thread runs this. */
  @Override
  public void run() {
    if (shape.pipelineContext.isEmpty()) {
      read();
    } else {
      Hooks.inContext(state, shape.pipelineContext, this::read);
    }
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
    engine.errands().add(() -> Hooks.inContext(state, shape.pipelineContext, action));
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
  public void accept(T input) {
    put(input);
    checkOpen();
    if (window.added() >= knownLimit) {
      do {
        knownLimit = room.limit();
      } while (!hasRoomOrSleeps(knownLimit, shape.taken()));
    }
  }

  @Override
  public long awaitRoomForMore(long asked) {
    long most = asked;
    while (most <= asked) {
      long limit = room.limit();
      if (hasRoomOrSleeps(limit, shape.placesFor(asked))) {
        most = shape.inputsFor(limit);
      }
    }
    return most;
  }

  /** Returns whether more places of the window may be used than are. If not, it first sleeps. */
  private boolean hasRoomOrSleeps(long limit, long taken) {
    checkOpen();
    if (limit <= taken) {
      sleep(taken);
    }
    return limit > taken;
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
