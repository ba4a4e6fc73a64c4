package dev.inturn.engine.pull;

import dev.inturn.engine.config.Context;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.run.Run;
import dev.inturn.engine.state.Failures.Failure;
import dev.inturn.engine.state.RunState;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Moves a source's inputs into the window as far as there is room. A subclass has the thread. */
abstract class Feed<T extends @Nullable Object> {
  /** The least read-ahead of a run that has no window. */
  private static final long READ_AHEAD = 4096;

  final Run<T> run;
  final RunState state;
  final Window<T> window;

  /** Whether {@link #span} limits the inputs that wait to start, rather than to be delivered. */
  final boolean windowless;

  private final Pipeline<T, ?> pipeline;
  private final @Nullable Function<? super T, ?> key;
  private final long span;
  private final AtomicReference<@Nullable Thread> sleeper = new AtomicReference<>();
  private final AtomicBoolean ending = new AtomicBoolean();

  /** The count that the sleeper had reached. Written before {@link #sleeper}. */
  private volatile long sleeperTook;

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
    this.windowless = windowless;
    this.span = Math.max(pipeline.settings().window(), windowless ? READ_AHEAD : 0);
  }

  /** Begins to read. For the consumer, as are the next two. */
  abstract void start();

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
    run.add(input, run.entryFor(input, pipeline.outcomes(), pipeline.async(), lane, context));
    run.pool().call();
  }

  /** How many inputs may have been taken by now. */
  final long limit() {
    return span + (windowless ? window.claimed() : window.released());
  }

  /** Asks for the current thread to be woken once more than {@code taken} inputs are due. */
  final void wakeWhenDue(long taken) {
    sleeperTook = taken;
    sleeper.set(Thread.currentThread());
  }

  final void stopSleeping() {
    sleeper.set(null);
  }

  /**
   * Wakes whoever waits to add inputs, if there is room and the workers are running low. It is
   * called after each release and each claim, the only things that change either.
   */
  final void nudge() {
    Thread thread = sleeper.get();
    if (thread != null && isDue(sleeperTook) && sleeper.compareAndSet(thread, null)) {
      LockSupport.unpark(thread);
    }
  }

  final boolean isDue(long taken) {
    return window.added() - window.claimed() <= span / 2 && limit() > taken;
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
