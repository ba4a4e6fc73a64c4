package dev.inturn.engine.pull;

import dev.inturn.engine.base.Threads;
import dev.inturn.engine.base.Throwables;
import dev.inturn.engine.scope.Assignment;
import dev.inturn.engine.scope.BlockedScope;
import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.util.Spliterator;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionException;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/**
 * A run consumed through a {@code Stream}. The run never refers to this object, so that a stream
 * that was dropped can become unreachable while its jobs are still going.
 */
public final class ResultStream<V extends @Nullable Object> implements Spliterator<V> {
  /** The JDK's own thread refers to no application, and ends once this class is unloaded. */
  private static final Cleaner CLEANER = Cleaner.create();

  private final Pipeline<?, V> pipeline;

  /** Makes one thread at a time the run's consumer: another may close the stream. */
  private final ReentrantLock lock = new ReentrantLock();

  // Written under lock.
  private volatile @Nullable PullRun<?, V> run;
  private Cleaner.@Nullable Cleanable cleanable;
  private volatile boolean settled;

  /** Whether close() was called. A reader that meets it must not take it for the end. */
  private volatile boolean closed;

  private ResultStream(Pipeline<?, V> pipeline) {
    this.pipeline = pipeline;
  }

  public static <V extends @Nullable Object> Stream<V> of(Pipeline<?, V> pipeline) {
    ResultStream<V> results = new ResultStream<>(pipeline);
    return StreamSupport.stream(results, false).onClose(results::close);
  }

  @Override
  public boolean tryAdvance(Consumer<? super V> action) {
    try {
      V value;
      lock.lock();
      try {
        PullRun<?, V> active = advance();
        if (active == null) {
          return false;
        }
        value = active.value();
      } finally {
        lock.unlock();
      }
      deliver(action, value);
      return true;
    } finally {
      Reference.reachabilityFence(this);
    }
  }

  private PullRun<?, V> open() {
    PullRun<?, V> active = run == null ? new PullRun<>(pipeline, false) : run;
    run = active;
    return active;
  }

  /** Returns the run if it has a result, and null at the end. */
  private @Nullable PullRun<?, V> advance() {
    boolean fresh = run == null;
    PullRun<?, V> active = open();
    try {
      if (fresh && !closed) {
        cleanable = CLEANER.register(this, closerOf(active));
        active.captureContext();
        active.start();
      }
      if (!closed && active.advance()) {
        return active;
      }
    } catch (Throwable t) {
      active.consumerFailed(t);
      if (t instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
    }
    settle(active);
    throwFailure(active);
    if (closed && !active.drained) {
      throw new CancellationException("the stream was closed before its last result");
    }
    return null;
  }

  private void deliver(Consumer<? super V> action, V value) {
    try {
      action.accept(value);
    } catch (Throwable t) {
      // A stream that has thrown is of no more use, and its caller may never close it.
      PullRun<?, V> active = run;
      if (active != null && t instanceof OutOfMemoryError) {
        active.state.abort(t);
      }
      try {
        close();
      } catch (Throwable whileClosing) {
        Throwables.attach(t, whileClosing);
      }
      throw t;
    }
  }

  private void close() {
    closed = true;
    PullRun<?, V> active = run;
    if (active == null) {
      closeWhenFree();
      return;
    }
    active.state.abort(null);
    if (active.state.nesting.mayBeInside()) {
      // Waiting here would be waiting for oneself, and a stream is closed only once.
      closeAside(active, this::closeQuietly);
      return;
    }
    try (BlockedScope ignored = BlockedScope.awaiting(active.state.nesting)) {
      closeWhenFree();
    }
  }

  private void closeQuietly() {
    try {
      closeWhenFree();
    } catch (RuntimeException | Error ignored) {
      // A reader that is still there gets the same failure. Nobody else is left to tell.
    }
  }

  private void closeWhenFree() {
    Assignment.countCertainWait(1);
    lock.lock();
    try {
      Assignment.countCertainWait(-1);
      PullRun<?, V> active = open();
      if (!settled) {
        // A failure that the reader never came to is not its concern. One from closing is.
        active.state.abort(null);
        boolean failedBefore = active.state.failures.cause() != null;
        settle(active);
        if (!failedBefore) {
          throwFailure(active);
        }
      }
    } finally {
      lock.unlock();
    }
  }

  private void settle(PullRun<?, V> active) {
    active.close();
    settled = true;
    if (cleanable != null) {
      cleanable.clean();
    }
  }

  private static void throwFailure(PullRun<?, ?> active) {
    Throwable failure = active.state.report(true);
    boolean checked =
        !(failure == null || failure instanceof RuntimeException || failure instanceof Error);
    Throwables.rethrowIfAny(checked ? new CompletionException(failure) : failure);
  }

  /** Closing waits for jobs, so it must not happen on the thread that all streams share. */
  private static Runnable closerOf(PullRun<?, ?> dropped) {
    return () -> {
      if (!dropped.closed) {
        closeAside(dropped, dropped::close);
      }
    };
  }

  private static void closeAside(PullRun<?, ?> run, Runnable close) {
    Runnable inContext = () -> run.inContext(close);
    Threads.shared("inturn-closer", () -> run.state.threads.runWithLoader(inContext)).start();
  }

  @Override
  public @Nullable Spliterator<V> trySplit() {
    return null;
  }

  @Override
  public long estimateSize() {
    return Long.MAX_VALUE;
  }

  @Override
  public int characteristics() {
    return ORDERED;
  }
}
