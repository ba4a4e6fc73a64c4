package dev.inturn.engine;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.inturn.engine.Failures.Failure;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A run that reads a source and whose consumer takes the results. One thread at a time calls {@link
 * #start}, {@link #advance}, {@link #value} and {@link #close}.
 */
final class PullRun<T extends @Nullable Object, V extends @Nullable Object> extends Run<T> {
  private static final long PLATFORM_PATIENCE = SECONDS.toNanos(10);

  /** A consumer that only collects is woken for one result in this many, to free their entries. */
  private static final int COLLECT_EVERY = 1024;

  private final Pipeline<T, V> pipeline;
  private final Pipeline.Body<T> body;
  private final Intake<T> intake;
  private final BooleanSupplier otherNews;
  private final ReentrantLock cleanupLock = new ReentrantLock();

  /** Whether nobody can see when a result is delivered, or gains from a window. */
  private final boolean collects;

  // The consumer's.
  private @Nullable Entry<T> current;
  private volatile boolean closed;

  PullRun(Pipeline<T, V> pipeline, boolean keepsEveryResult) {
    super(pipeline.settings(), orderOf(pipeline.settings()), pipeline.weightBudget());
    this.pipeline = pipeline;
    this.body = pipeline.body();
    this.collects = keepsEveryResult && settings.chosenWindow == 0;
    this.intake = new Intake<>(this, pipeline, collects);
    this.otherNews = () -> isDrained() || intake.needsConsumer();
  }

  @Override
  @Nullable Object call(Entry<T> entry) throws Exception {
    return body.call(entry.index, entry.input());
  }

  @Override
  long patience(boolean virtual) {
    if (intake.hasEnded() && window.backlog() == 0 && settings.retry == null) {
      return 0;
    }
    return virtual ? Settings.UNBOUNDED : PLATFORM_PATIENCE;
  }

  @Override
  boolean hasOneWorker() {
    return pipeline.async();
  }

  @Override
  boolean isValue(Throwable failure) {
    return pipeline.outcomes() && failure instanceof Exception;
  }

  @Override
  @Nullable Entry<T> claim() {
    Entry<T> entry = super.claim();
    intake.nudge();
    return entry;
  }

  @Override
  void weigh(Entry<T> entry, Detail detail) {
    ToLongFunction<? super V> weigher = pipeline.weigher();
    if (weigher == null || !hasValue(entry) || !wants(entry.index)) {
      return;
    }
    try {
      long weight = weigher.applyAsLong(pipeline.valueOf(entry));
      Checks.atLeast(0, "the weight of a result", weight);
      detail.weight = Math.min(weight, pipeline.weightBudget());
      admission.addWeight(detail.weight);
    } catch (Throwable t) {
      fail(t, entry.index);
    }
  }

  private boolean hasValue(Entry<T> entry) {
    Throwable failure = entry.failure();
    return failure == null || isValue(failure);
  }

  @Override
  void publish(Entry<T> entry) {
    if (collects && entry.detail == null && !entry.failed && entry.index % COLLECT_EVERY != 0) {
      window.finish(entry);
    } else {
      super.publish(entry);
    }
  }

  @Override
  void workerRests() {
    if (collects) {
      wakeConsumerIfDue();
    }
  }

  @Override
  void onEnd() {
    intake.interruptReader();
  }

  @Override
  void discard(Entry<T> entry) {
    if (pipeline.cleanup() != null && hasValue(entry)) {
      discardValue(pipeline.valueOf(entry));
    }
  }

  void discardValue(V value) {
    Consumer<V> cleanup = pipeline.cleanup();
    if (cleanup == null) {
      return;
    }
    cleanupLock.lock();
    try {
      cleanup.accept(value);
    } catch (Throwable t) {
      fail(t, Failures.NO_INPUT);
    } finally {
      cleanupLock.unlock();
    }
  }

  void start(Context context) throws InterruptedException {
    checkInterrupt();
    startDeadline();
    intake.start(context);
  }

  private static void checkInterrupt() throws InterruptedException {
    if (Thread.interrupted()) {
      throw new InterruptedException();
    }
  }

  /**
   * Moves on to the next result, or returns false once the run has ended. The result before counts
   * against the window until this call, since until then the consumer was still handling it.
   */
  boolean advance() throws InterruptedException {
    if (current != null) {
      release(current);
      current = null;
    }
    while (!hasEnded()) {
      checkInterrupt();
      intake.refill();
      Entry<T> entry = window.poll();
      if (entry == null) {
        awaitMore();
        continue;
      }
      announce(entry);
      Throwable failure = entry.failure();
      if (failure == null || isValue(failure)) {
        current = entry;
        return true;
      }
      if (!endsWith(entry, failure)) {
        release(entry);
      }
    }
    return false;
  }

  /** The result that {@link #advance} has moved to. */
  V value() {
    return pipeline.valueOf(requireNonNull(current));
  }

  private void release(Entry<T> entry) {
    Detail detail = entry.detail;
    window.release(entry);
    if (detail != null && admission.weighs()) {
      admission.addWeight(-detail.weight);
      crew.callIfNeeded();
    }
    intake.nudge();
  }

  boolean isDrained() {
    return intake.hasEnded() && window.released() == window.added();
  }

  private void awaitMore() {
    if (isDrained()) {
      Failure ofSource = intake.failure();
      if (ofSource != null && ofSource.thrown() instanceof Error) {
        end(ofSource);
      } else {
        complete();
      }
      return;
    }
    try (Loan ignored = Loan.whileNested()) {
      awaitTurn(otherNews, Settings.UNBOUNDED);
    }
  }

  /** Ends the run because the consumer threw, or was interrupted. */
  void consumerFailed(Throwable thrown) {
    fail(thrown, current == null ? Failures.NO_INPUT : current.index);
    if (thrown instanceof InterruptedException && !failures.isCause(thrown)) {
      Thread.currentThread().interrupt();
    }
  }

  boolean isClosed() {
    return closed;
  }

  /** Ends the run if it has not ended, waits for all of it and closes the source. */
  void close() {
    end(null);
    if (!closed) {
      closed = true;
      if (current != null) {
        current.clear();
      }
      awaitClosed(
          () -> {
            window.drain(this::discard);
            intake.close();
          });
    }
  }
}
