package dev.inturn.engine.pull;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.base.Flag;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.queue.RoomSignal;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.run.Cutoff;
import dev.inturn.engine.run.Engine;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.RunState;
import dev.inturn.engine.state.Stopping;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Moves a source's inputs into the window as far as there is room. A subclass has the thread. */
abstract class Feed<T extends @Nullable Object> {
  final Shape<T, ?> shape;
  final Source<T> source;
  final Engine<?> engine;
  final RunState state;
  final Window<?> window;
  final RoomSignal room;
  final boolean windowless;
  final Settings settings;

  /** The inputs whose read has outlasted a stop. Null where there can be none. */
  private final @Nullable List<T> late;

  private final Flag ending = new Flag();
  volatile boolean ended;

  /**
   * Whether the inputs have ended by themselves. After a stop, an interrupt may have ended them.
   */
  private volatile boolean endedWhileOpen;

  private volatile @Nullable Throwable failure;
  private volatile long failedAt;

  /** Without a window, it reads as far ahead of the workers as a window would, or this far. */
  Feed(Shape<T, ?> shape, boolean windowless, long leastReadAhead) {
    this.windowless = windowless;
    this.shape = shape;
    source = shape.source;
    engine = shape.engine;
    state = engine.state;
    window = engine.window;
    settings = shape.pipeline.settings();
    late = engine.cutoff == null ? null : Collections.synchronizedList(new ArrayList<>());
    long span = Math.max(settings.window(), windowless ? leastReadAhead : 0);
    room = new RoomSignal(window, span, windowless);
  }

  /** Begins to read. For the consumer, as are the next three. */
  void start() {}

  /** Adds what there is room for and can be had without waiting, if that is the consumer's task. */
  void refill() throws InterruptedException {}

  /** Makes one read that may block, if that is the consumer's task. Returns whether it has. */
  boolean readOne() throws InterruptedException {
    return false;
  }

  /** Whether a consumer that is about to sleep has to {@link #refill} first. */
  boolean needsConsumer() {
    return false;
  }

  /** Called when the run has ended. It must not allocate. */
  void cancel() {}

  /** Closes the source, after the jobs have ended. */
  void close() throws Exception {
    source.close();
  }

  public final boolean isOpen() {
    return !ended && state.isOpen();
  }

  public final void put(T input) {
    if (isOpen()) {
      shape.add(input);
    } else if (late != null) {
      late.add(input);
    }
  }

  /** Returns the inputs that were read, and that a stop has left unstarted. */
  final List<@Nullable Object> unstarted() {
    List<@Nullable Object> inputs = new ArrayList<>();
    requireNonNull(engine.cutoff).unstarted().forEach(job -> inputs.addAll(shape.inputsOf(job)));
    inputs.addAll(shape.inputsWithoutJob());
    inputs.addAll(requireNonNull(late));
    return inputs;
  }

  /** Marks the end of the inputs. A source's failure stands after the last input that it gave. */
  public final void end(@Nullable Throwable thrown) {
    if (ending.getAndSet(true)) {
      return;
    }
    try {
      boolean goesOn = thrown == null || settings.policy() != Settings.Policy.FAIL_FAST;
      endedWhileOpen = state.isOpen();
      long index = shape.endInputs(goesOn);
      if (thrown != null && !endedWhileOpen) {
        state.failures.recordUnlessEcho(index, thrown);
      } else if (thrown != null) {
        state.failures.record(index, thrown);
        failedAt = index;
        failure = thrown;
        if (!goesOn) {
          state.end(thrown, index);
        }
      }
    } catch (Throwable t) {
      state.fail(t, Failures.NO_INPUT);
    }
    ended = true;
    engine.turns.wake();
  }

  /** Ends a run whose every input has had its turn. An {@code Error} of the source comes first. */
  final void complete() {
    if (failure instanceof Error error) {
      state.end(error, failedAt);
    } else if (isCutShort()) {
      state.endAsStopped();
    } else {
      state.complete();
    }
  }

  /** In a later stage, the failure that has ended an earlier one comes before the stop. */
  private boolean isCutShort() {
    Stopping stopping = state.stopping;
    Cutoff cutoff = engine.cutoff;
    if (cutoff != null
        && cutoff.isStopped()
        && !((endedWhileOpen || source.isAtEnd()) && unstarted().isEmpty())) {
      requireNonNull(stopping).markCutShort();
    }
    return stopping != null && stopping.isCutShort() && (cutoff != null || failure == null);
  }
}
