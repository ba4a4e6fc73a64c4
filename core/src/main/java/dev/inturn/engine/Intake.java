package dev.inturn.engine;

import dev.inturn.engine.Failures.Failure;
import java.util.Collection;
import java.util.Iterator;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Moves a source's inputs into the window as far as there is room: on a reader thread, or on the
 * consumer's for inputs that are in memory. Only the consumer makes room, so that loses nothing.
 */
final class Intake<T extends @Nullable Object> {
  /** Unwinds a source that pushes. An {@code Error}, so that no pipeline stage catches it. */
  private static final class Stop extends Error {
    private static final long serialVersionUID = 1;

    Stop() {
      super("the run has ended", null, false, false);
    }
  }

  /** The least read-ahead of a run that has no window. */
  private static final long READ_AHEAD = 4096;

  private final Run<T> run;
  private final Window<T> window;
  private final Pipeline<T, ?> pipeline;
  private final @Nullable Function<? super T, ?> key;
  private final Source<T> source;

  /** Whether {@link #span} limits the inputs that wait to start, rather than to be delivered. */
  private final boolean windowless;

  private final long span;
  private final AtomicReference<@Nullable Thread> sleeper = new AtomicReference<>();
  private final AtomicBoolean ending = new AtomicBoolean();

  /** The count that the sleeper had reached. Written before {@link #sleeper}. */
  private volatile long sleeperTook;

  /** The reader's. It spares a look at the consumer's count, a cache miss, for most inputs. */
  private long knownLimit;

  private volatile boolean ended;
  private volatile @Nullable Failure failure;

  // Set by the consumer, before the reader starts.
  private Context context = Context.EMPTY;
  private @Nullable Iterator<? extends T> inMemory;
  private volatile @Nullable SourceThread reader;

  Intake(Run<T> run, Pipeline<T, ?> pipeline, boolean windowless) {
    this.run = run;
    this.window = run.window;
    this.pipeline = pipeline;
    this.key = pipeline.key();
    this.source = pipeline.source().get();
    this.windowless = windowless;
    this.span = Math.max(run.settings.window(), windowless ? READ_AHEAD : 0);
  }

  void start(Context captured) {
    context = captured;
    Collection<? extends T> collection = source.inMemory();
    if (collection != null) {
      inMemory = collection.iterator();
      return;
    }
    SourceThread thread = new SourceThread(run, this::read);
    reader = thread;
    thread.start(run.threads);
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

  boolean isOpen() {
    return !ended && run.isOpen();
  }

  void checkOpen() {
    if (!isOpen()) {
      throw new Stop();
    }
  }

  void put(T input) {
    Object lane = key == null ? null : key.apply(input);
    if (run.add(input, run.detail(pipeline.outcomes(), pipeline.async(), lane, context))) {
      run.crew.call();
    }
  }

  void putAndAwaitRoom(T input) {
    checkOpen();
    put(input);
    if (window.added() >= knownLimit) {
      knownLimit = awaitRoom(window.added());
    } else {
      checkOpen();
    }
  }

  /** How many inputs may have been taken by now. */
  private long limit() {
    if (span == Settings.UNBOUNDED) {
      return span;
    }
    return span + (windowless ? window.added() - window.backlog() : window.released());
  }

  /** Returns the limit once it is above {@code taken}, and throws once reading is to stop. */
  long awaitRoom(long taken) {
    while (true) {
      checkOpen();
      long limit = limit();
      if (limit > taken) {
        return limit;
      }
      SourceThread.unabandonable(() -> sleep(taken));
    }
  }

  private void sleep(long taken) {
    sleeperTook = taken;
    sleeper.set(Thread.currentThread());
    // A flag that the source left set would turn the park into a spin.
    boolean interrupted = Thread.interrupted();
    if (limit() <= taken && isOpen()) {
      LockSupport.park(run);
    }
    sleeper.set(null);
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /**
   * Wakes whoever waits to add inputs, if there is room and the workers are running low. It is
   * called after each release and each claim, the only things that change either.
   */
  void nudge() {
    Thread thread = sleeper.get();
    if (thread != null && isDue(sleeperTook) && sleeper.compareAndSet(thread, null)) {
      LockSupport.unpark(thread);
    }
  }

  private boolean isDue(long taken) {
    return window.backlog() <= span / 2 && limit() > taken;
  }

  /** Adds what there is room for, if the inputs are in memory. For the consumer. */
  void refill() {
    Iterator<? extends T> iterator = inMemory;
    if (iterator == null) {
      return;
    }
    try {
      for (long room = limit() - window.added(); room > 0 && isOpen(); room--) {
        if (iterator.hasNext()) {
          put(iterator.next());
        } else {
          end(null);
        }
      }
    } catch (Throwable t) {
      end(t);
    }
  }

  /**
   * Whether a consumer about to sleep has to {@link #refill} first. If not, it is woken when it
   * has: without a window, room is made by workers.
   */
  boolean needsConsumer() {
    if (inMemory == null || !windowless || !isOpen()) {
      return false;
    }
    long taken = window.added();
    sleeperTook = taken;
    sleeper.set(Thread.currentThread());
    return isDue(taken);
  }

  /** Marks the end of the inputs. A source's failure stands after the last input that it gave. */
  void end(@Nullable Throwable thrown) {
    if (!ending.compareAndSet(false, true)) {
      return;
    }
    if (thrown != null && !run.isOpen()) {
      run.failures.recordUnlessEcho(window.added(), thrown);
    } else if (thrown != null) {
      Failure last = new Failure(window.added(), thrown);
      run.failures.record(last.index(), thrown);
      failure = last;
      if (run.settings.policy == Settings.Policy.FAIL_FAST) {
        run.end(last);
      }
    }
    ended = true;
    run.wakeConsumer();
  }

  boolean hasEnded() {
    return ended;
  }

  @Nullable Failure failure() {
    return failure;
  }

  void interruptReader() {
    SourceThread thread = reader;
    if (thread != null) {
      thread.interrupt();
    }
  }

  /**
   * Waits for the reader and closes the source. Closing may free a read that is stuck, or get stuck
   * behind it, so in that case it gets a thread that can be abandoned too.
   */
  void close() {
    SourceThread thread = reader;
    try {
      if (thread == null || thread.awaitOrAbandon()) {
        source.close();
      } else {
        SourceThread closer = new SourceThread(run, source::close);
        closer.start(run.threads);
        closer.awaitOrAbandon();
      }
    } catch (Throwable t) {
      run.fail(t, Failures.NO_INPUT);
    }
  }
}
