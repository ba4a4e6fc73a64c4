package dev.inturn.engine.pull;

import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.inturn.engine.base.Checks;
import dev.inturn.engine.base.HeapReserve;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.events.Hooks;
import dev.inturn.engine.limit.WeightBudget;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.TurnSignal;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.run.Run;
import dev.inturn.engine.run.RunKind;
import dev.inturn.engine.scope.BlockedScope;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.Failures.Failure;
import dev.inturn.engine.state.RunState;
import java.util.Collection;
import java.util.function.BooleanSupplier;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/**
 * A run that reads a source and whose consumer takes the results. One thread at a time calls {@link
 * #start}, {@link #advance}, {@link #value} and {@link #close}.
 */
final class PullRun<T extends @Nullable Object, V extends @Nullable Object> implements RunKind<T> {
  private static final long PLATFORM_PATIENCE = SECONDS.toNanos(10);

  /** A consumer that only collects is woken for one result in this many. */
  private static final int COLLECT_EVERY = 1024;

  /**
   * While results stream in, the consumer sleeps until most of the window is done, or this long.
   */
  private static final long LIGHT_SLEEP_NANOS = MICROSECONDS.toNanos(500);

  private final Pipeline<T, V> pipeline;
  private final Pipeline.Body<T> body;
  private final Settings settings;
  private final WeightBudget weight;
  private final Run<T> run;
  private final RunState state;
  private final Window<T> window;
  private final Feed<T> feed;
  private final Discards<V> discards;
  private final BooleanSupplier otherNews;
  private final Runnable takeLeftovers = this::takeLeftovers;

  /** Whether nobody can see when a result is delivered, or gains from a window. */
  private final boolean collects;

  // The consumer's.
  private boolean holdsTurn;
  private long releasedAtLastSleep;
  private volatile boolean drained;
  private volatile boolean closed;

  PullRun(Pipeline<T, V> pipeline, boolean keepsEveryResult) {
    this.pipeline = pipeline;
    body = pipeline.body();
    settings = pipeline.settings();
    weight =
        pipeline.weigher() == null ? WeightBudget.NONE : new WeightBudget(pipeline.weightBudget());
    run = new Run<>(settings, Run.orderOf(settings), weight, this);
    state = run.state();
    window = run.window();
    collects = keepsEveryResult && settings.chosenWindow == 0;
    Source<T> source = pipeline.source().get();
    Collection<? extends T> inMemory = source.inMemory();
    feed =
        inMemory != null
            ? new ConsumerFeed<>(run, pipeline, collects, inMemory)
            : new ReaderFeed<>(run, pipeline, collects, source);
    discards = new Discards<>(pipeline.cleanup(), state, run.hooks());
    otherNews = () -> isExhausted() || feed.needsConsumer();
  }

  RunState state() {
    return state;
  }

  TurnSignal turns() {
    return run.turns();
  }

  // What the workers call.

  @Override
  public @Nullable Object call(long index, T input) throws Exception {
    return body.call(index, input);
  }

  @Override
  public long patience(boolean virtual) {
    if (feed.hasEnded() && window.claimed() == window.added() && settings.retry == null) {
      return 0;
    }
    return virtual ? Limits.UNBOUNDED : PLATFORM_PATIENCE;
  }

  @Override
  public boolean hasOneWorker() {
    return pipeline.async();
  }

  @Override
  public boolean isValue(Throwable failure) {
    return pipeline.outcomes() && failure instanceof Exception;
  }

  @Override
  public boolean deliversEntries() {
    return pipeline.outcomes() || pipeline.weigher() != null;
  }

  @Override
  public boolean hasHooks() {
    return discards.isOn() || pipeline.weigher() != null;
  }

  @Override
  public void claimed(long index) {
    feed.room.claimed(index);
  }

  @Override
  public void weigh(Entry<T> entry) {
    ToLongFunction<? super V> weigher = pipeline.weigher();
    if (weigher != null) {
      run.hooks().call(entry.index(), () -> weigh(entry, weigher));
    }
  }

  private void weigh(Entry<T> entry, ToLongFunction<? super V> weigher) {
    long measured = weigher.applyAsLong(pipeline.valueOf(entry, entry.value()));
    Checks.atLeast(0, "the weight of a result", measured);
    entry.weight = measured;
    weight.add(measured);
  }

  @Override
  public void discard(Entry<T> entry) {
    if (discards.isOn()) {
      discards.discard(pipeline.valueOf(entry, entry.value()));
    }
  }

  @Override
  public void wake() {}

  @Override
  public void afterCancel() {
    feed.cancel();
  }

  // What the consumer calls.

  /** Captures the context of the current thread, which is the one that opens the run. */
  void captureContext() {
    feed.context = Context.capture(settings.carriers);
  }

  /** Installs that context, for a consumer that is a thread of the engine's own. */
  Hooks.Installed installContext() {
    return run.hooks().install(feed.context);
  }

  void start() throws InterruptedException {
    checkInterrupt();
    run.startDeadline();
    feed.start();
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
    releaseTurn();
    while (!state.hasEnded()) {
      checkInterrupt();
      feed.refill();
      if (!window.hasTurn()) {
        awaitMore();
        continue;
      }
      Entry<T> entry = window.turnEntry();
      run.listeners().delivered(entry);
      if (closed) {
        break;
      }
      Throwable failure = entry == null || run.policy().hasValue(entry) ? null : entry.failure();
      if (failure != null && run.policy().endsWith(window.turnIndex(), failure)) {
        break;
      }
      holdsTurn = true;
      if (failure == null) {
        return true;
      }
      releaseTurn();
    }
    return false;
  }

  /** The result that {@link #advance} has moved to. */
  V value() {
    return pipeline.valueOf(window.turnEntry(), window.turnValue());
  }

  void discardValue(V value) {
    discards.discard(value);
  }

  private void releaseTurn() {
    if (!holdsTurn) {
      return;
    }
    holdsTurn = false;
    state.watchHeap();
    Entry<T> weighed = weight == WeightBudget.NONE ? null : window.turnEntry();
    window.release();
    if (weighed != null) {
      weight.remove(weighed.weight);
      run.pool().callIfNeeded();
    }
    feed.released();
  }

  private boolean isExhausted() {
    return feed.hasEnded() && window.released() == window.added();
  }

  /** Whether every input has had its turn. */
  boolean isDrained() {
    return drained;
  }

  private void awaitMore() {
    if (isExhausted()) {
      Failure ofSource = feed.failure();
      if (ofSource != null && ofSource.thrown() instanceof Error) {
        state.end(ofSource.thrown(), ofSource.index());
      } else {
        state.complete();
      }
      return;
    }
    long lately = window.released() - releasedAtLastSleep;
    releasedAtLastSleep = window.released();
    try (BlockedScope ignored = BlockedScope.awaiting(state.nesting())) {
      if (collects && lately > 0) {
        run.turns().awaitTurn(otherNews, COLLECT_EVERY, Limits.UNBOUNDED);
      } else if (lately > 1 && weight == WeightBudget.NONE && !HeapReserve.isScarce()) {
        run.turns()
            .awaitTurn(otherNews, settings.window() - settings.window() / 4, LIGHT_SLEEP_NANOS);
      } else {
        run.turns().awaitTurn(otherNews, 0, Limits.UNBOUNDED);
      }
    }
  }

  /** Ends the run because the consumer threw, or was interrupted. */
  void consumerFailed(Throwable thrown) {
    state.fail(thrown, holdsTurn ? window.turnIndex() : Failures.NO_INPUT);
    if (thrown instanceof InterruptedException && !state.failures().isCause(thrown)) {
      Thread.currentThread().interrupt();
    }
  }

  boolean isClosed() {
    return closed;
  }

  /** Ends the run if it has not ended, waits for all of it and closes the source. */
  void close() {
    state.abort(null);
    if (!closed) {
      closed = true;
      releaseTurn();
      drained = isExhausted();
      feed.cancel();
      run.awaitClosed(takeLeftovers);
    }
  }

  private void takeLeftovers() {
    try {
      for (; discards.isOn() && window.skipToLeftover(); window.release()) {
        Entry<T> entry = window.turnEntry();
        if (entry == null || run.policy().hasValue(entry)) {
          discards.discard(value());
        }
      }
    } finally {
      window.clear();
      feed.close();
    }
  }
}
