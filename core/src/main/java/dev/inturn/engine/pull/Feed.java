package dev.inturn.engine.pull;

import dev.inturn.engine.config.Context;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.queue.RoomSignal;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.run.Run;
import dev.inturn.engine.state.Failures.Failure;
import dev.inturn.engine.state.RunState;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Moves a source's inputs into the window as far as there is room. A subclass has the thread. */
abstract class Feed<T extends @Nullable Object> {
  /** The least read-ahead of a run that has no window. */
  private static final long READ_AHEAD = 4096;

  final Run<T> run;
  final RunState state;
  final Window<T> window;

  final RoomSignal room;

  private final Pipeline<T, ?> pipeline;
  private final @Nullable Function<? super T, ?> key;
  private final AtomicBoolean ending = new AtomicBoolean();
  private volatile boolean ended;
  private volatile @Nullable Failure failure;

  /** Set by the consumer, before anything is read. */
  Context context = Context.EMPTY;

  Feed(Run<T> run, Pipeline<T, ?> pipeline, boolean windowless) {
    this.run = run;
    this.state = run.state();
    this.window = run.window();
    this.pipeline = pipeline;
    this.key = pipeline.key();
    long span = Math.max(pipeline.settings().window(), windowless ? READ_AHEAD : 0);
    this.room = new RoomSignal(window, span, windowless);
  }

  /** Begins to read. For the consumer, as are the next three. */
  abstract void start();

  /** Called after each turn. */
  void released() {
    room.released();
  }

  /** Adds what there is room for, if that is the consumer's task. */
  void refill() {}

  /** Whether a consumer that is about to sleep has to {@link #refill} first. */
  boolean needsConsumer() {
    return false;
  }

  /** Called when the run has ended. It must not allocate. */
  void cancel() {}

  /** Closes the source, after the jobs have ended. */
  void close() {}

  public final boolean isOpen() {
    return !ended && state.isOpen();
  }

  final boolean hasKeys() {
    return key != null;
  }

  final void add(T input) {
    Object lane = key == null ? null : key.apply(input);
    run.add(input, run.entryFor(input, pipeline.async(), lane, context));
    run.pool().call();
  }

  /** Marks the end of the inputs. A source's failure stands after the last input that it gave. */
  public final void end(@Nullable Throwable thrown) {
    if (ending.getAndSet(true)) {
      return;
    }
    long index = window.added();
    try {
      if (thrown != null && !state.isOpen()) {
        state.failures().recordUnlessEcho(index, thrown);
      } else if (thrown != null) {
        state.failures().record(index, thrown);
        failure = new Failure(index, thrown);
        if (pipeline.settings().policy == Settings.Policy.FAIL_FAST) {
          state.end(thrown, index);
        }
      }
    } catch (OutOfMemoryError e) {
      state.fail(e, index);
    }
    ended = true;
    run.turns().wake();
  }

  final boolean hasEnded() {
    return ended;
  }

  final @Nullable Failure failure() {
    return failure;
  }
}
