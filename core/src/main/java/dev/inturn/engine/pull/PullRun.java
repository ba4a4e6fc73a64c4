package dev.inturn.engine.pull;

import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MICROSECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.inturn.engine.base.HeapReserve;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.journal.JournalRun;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.run.Engine;
import dev.inturn.engine.run.RunKind;
import dev.inturn.engine.scope.BlockedScope;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.Hooks;
import dev.inturn.engine.state.RunState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A run that reads a source and whose consumer takes the results. One thread at a time calls {@link
 * #start}, {@link #advance}, {@link #value} and {@link #close}.
 */
final class PullRun<T extends @Nullable Object, V extends @Nullable Object>
    implements RunKind<@Nullable Object> {
  /** What the consumer finds. */
  enum Step {
    RESULT,
    NOT_YET,
    END
  }

  private static final long PLATFORM_PATIENCE = SECONDS.toNanos(10);

  /** A consumer that only collects is woken for one result in this many. */
  private static final int COLLECT_EVERY = 1024;

  /** While results stream in, the consumer waits this long at most to take several at once. */
  private static final long LIGHT_SLEEP_NANOS = MICROSECONDS.toNanos(500);

  private final Settings settings;
  final Engine<@Nullable Object> engine;
  final RunState state;
  private final Window<@Nullable Object> window;

  private final Shape<T, V> shape;
  final Feed<T> feed;

  /** True if plain results are only collected. A turn then does nothing but let go of its input. */
  private final boolean onlyCollects;

  // Used by the consumer only.
  private boolean sawTurn;
  private boolean holdsTurn;
  private long resultsSinceSleep;

  /** Whether a stop has left a gap, after which the jobs finish and their results are dropped. */
  private boolean dropsResults;

  /** Whether every input has had its turn. Set when the run is closed. */
  volatile boolean drained;

  volatile boolean closed;

  PullRun(Pipeline<T, V> pipeline, boolean keepsEveryResult) {
    this(pipeline, keepsEveryResult, null, false);
  }

  /** A later stage that reads on the caller's thread has all before it do so. */
  PullRun(
      Pipeline<T, V> pipeline,
      boolean keepsEveryResult,
      @Nullable RunState laterStage,
      boolean laterStageOnCaller) {
    settings = pipeline.settings();
    engine = new Engine<>(settings, pipeline.traits(), laterStage, this);
    state = engine.state;
    window = engine.window;
    boolean collects = keepsEveryResult && settings.chosenWindow() == 0;

    boolean onCaller = laterStageOnCaller || pipeline.readsOnCallerThread();
    Source<T> source = pipeline.source().open(state, onCaller);
    Pipeline.Form form = pipeline.work().form();
    shape =
        form == Pipeline.Form.FLAT
            ? OneToMany.of(pipeline, engine, source, collects)
            : form == Pipeline.Form.BATCH
                ? Batching.of(pipeline, engine, source, collects)
                : new OneToOne<>(pipeline, engine, source);
    onlyCollects =
        collects
            && form == Pipeline.Form.PLAIN
            && settings.allowsPlainJobs()
            && !pipeline.needs().jobsDiffer()
            && state.stopping == null;
    boolean needsReader = !onCaller && source.inMemory() == null;
    feed = needsReader ? ReaderFeed.of(shape, collects) : new ConsumerFeed<>(shape, collects);
  }

  // What the workers call.

  @Override
  public @Nullable Object call(long index, @Nullable Object job) throws Exception {
    return shape.call(index, job);
  }

  @Override
  public @Nullable Object inputOf(@Nullable Object job) {
    return shape.inputOf(job);
  }

  @Override
  public long patience(boolean virtual) {
    if (feed.ended && engine.scheduler.hasStartedAll()) {
      return 0;
    }
    return virtual || shape.isAsync ? Limits.UNBOUNDED : PLATFORM_PATIENCE;
  }

  @Override
  public boolean isCrowded() {
    return shape.isCrowded();
  }

  @Override
  public void claimed(long index) {
    feed.room.claimed(index);
  }

  @Override
  public void succeeded(Entry<@Nullable Object> entry) {
    JournalRun journal = shape.journal;
    if (journal != null) {
      Hooks.call(state, entry.position(), () -> shape.write(journal, entry));
    }
  }

  @Override
  public void keep(Entry<@Nullable Object> entry) {
    shape.keep(entry);
  }

  @Override
  public void discard(Entry<@Nullable Object> entry) {
    shape.discard(entry, entry.value());
  }

  @Override
  public void stopped() {
    engine.turns.wake();
  }

  @Override
  public List<?> unstarted() {
    return feed.unstarted();
  }

  /**
   * After a stop, later stages go on, and may share a channel that interrupting the read would
   * close.
   */
  @Override
  public void afterCancel() {
    if (state.isLastStage || engine.cutoff == null || !engine.cutoff.isStopped()) {
      feed.cancel();
    }
    shape.afterCancel();
  }

  // What the consumer calls.

  /** Captures the context of the current thread, which is the one that opens the run. */
  Context captureContext() {
    shape.context = Context.capture(settings.carriers());
    shape.pipelineContext = shape.source.captureContext().plus(shape.context);
    return shape.pipelineContext;
  }

  /** Runs in that context, for a consumer that is a thread of the engine's own. */
  void inContext(Runnable body) {
    Hooks.inContext(state, shape.pipelineContext, body);
  }

  void start() throws InterruptedException {
    checkInterrupt();
    Needs.Journaled<T> journaled = shape.needs.journaled();
    shape.journal = journaled == null ? null : new JournalRun(journaled.journal());
    engine.start();
    shape.source.start();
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
    Step step = poll();
    for (; step == Step.NOT_YET; step = poll()) {
      if (!feed.readOne()) {
        sleep();
      }
    }
    countDelivered(step == Step.RESULT ? 1 : 0);
    return step == Step.RESULT;
  }

  /** Keeps the count that the exception of a stop gives. */
  void countDelivered(int change) {
    if (state.stopping != null && state.isLastStage) {
      state.stopping.delivered.addAndGet(change);
    }
  }

  /** As {@link #advance}, but it waits neither for a job nor for a read. */
  Step poll() throws InterruptedException {
    Step step = moveOn();
    for (; dropsResults && step == Step.RESULT; step = moveOn()) {
      discardValue(value());
    }
    return step;
  }

  /**
   * Lets the jobs finish if the consumer has only thrown an echo of the stop. Otherwise it throws.
   */
  void finishAfter(Exception ofConsumer) throws Exception {
    if (!state.takeEchoOfStop(ofConsumer, shape.position(holdsTurn))) {
      throw ofConsumer;
    }
    countDelivered(-1);
    dropsResults = true;
    boolean unused = advance();
  }

  private Step moveOn() throws InterruptedException {
    while (!state.hasEnded()) {
      checkInterrupt();
      if (shape.nextValue()) {
        resultsSinceSleep++;
        return Step.RESULT;
      }
      releaseTurn();
      feed.refill();
      // What a job has given out live comes before its turn, so the turn is looked at first.
      if (!sawTurn) {
        sawTurn = window.hasTurn();
        if (shape.takeLive()) {
          continue;
        }
      }
      if (sawTurn) {
        sawTurn = false;
        if (takeTurn()) {
          resultsSinceSleep++;
          return Step.RESULT;
        }
      } else if (isExhausted()) {
        feed.complete();
      } else {
        return Step.NOT_YET;
      }
    }
    return Step.END;
  }

  /** Returns whether the turn has a value, which is then the present one. */
  private boolean takeTurn() throws InterruptedException {
    Entry<@Nullable Object> entry = window.turnEntry();
    if (entry != null && !dropsResults) {
      engine.listeners().delivered(entry);
    }
    if (closed) {
      return false;
    }
    Throwable failure = entry == null || engine.policy().hasValue(entry) ? null : entry.failure();
    if (entry != null && failure != null) {
      dropsResults |= entry.leftOut && engine.policy().dropsResultsAfterGap();
      holdsTurn = entry.leftOut || !engine.policy().endsWith(entry.position(), failure);
      return holdsTurn && beginTurn(entry, true);
    }
    holdsTurn = true;
    return beginTurn(entry, false);
  }

  /** A kept result that cannot be read ends this stage, whichever thread is its consumer. */
  private boolean beginTurn(@Nullable Entry<@Nullable Object> entry, boolean failed)
      throws InterruptedException {
    try {
      if (entry != null && entry.kept) {
        return shape.beginKeptTurn(requireNonNull(shape.journal), entry);
      }
      return failed ? shape.beginFailedTurn() : shape.beginTurn();
    } catch (RuntimeException e) {
      state.fail(e, shape.position(true));
      return false;
    }
  }

  /** The result that {@link #advance} has moved to. */
  V value() {
    return shape.value();
  }

  void discardValue(V value) {
    shape.discards.discard(value);
  }

  private void releaseTurn() {
    if (!holdsTurn) {
      return;
    }
    holdsTurn = false;
    state.watchHeap();
    if (engine.cutoff != null) {
      engine.cutoff.hadTurn(window.turnIndex());
    }
    shape.endTurn();
    feed.room.released();
  }

  private boolean isExhausted() {
    return (feed.ended && window.released() == window.added())
        || (engine.cutoff != null && engine.cutoff.isReached());
  }

  @Override
  public boolean hasOtherNews(boolean sleepsLightly) {
    return isExhausted() || shape.hasLive(!sleepsLightly) || feed.needsConsumer();
  }

  private void sleep() {
    long lately = resultsSinceSleep;
    resultsSinceSleep = 0;
    try (BlockedScope ignored = BlockedScope.awaiting(state.nesting)) {

      if (onlyCollects && state.isOpen() && mayKeepInputs()) {
        engine.awaitTurn(window.claimed() - window.released() + COLLECT_EVERY, Limits.UNBOUNDED);
      } else if (lately > 1 && state.isOpen() && !shape.weight.isOn() && !HeapReserve.isScarce()) {
        engine.awaitTurn(settings.window() - settings.window() / 4, LIGHT_SLEEP_NANOS);
      } else {
        engine.awaitTurn(0, Limits.UNBOUNDED);
      }
    }
  }

  /** The caller's collection keeps them anyway, and N running jobs could keep the last N. */
  private boolean mayKeepInputs() {
    return shape.source.inMemory() != null
        || (feed.ended
            && window.added() - window.released() <= Math.min(settings.slots(), COLLECT_EVERY));
  }

  /** For a consumer that parks by itself. Returns whether it may, and it will then be woken. */
  boolean prepareToSleep() {
    return engine.turns.prepareToSleep(0) && !state.hasEnded() && !hasOtherNews(false);
  }

  /** Ends the run because the consumer threw, or was interrupted. */
  void consumerFailed(Throwable thrown) {
    state.fail(thrown, shape.position(holdsTurn));
    if (thrown instanceof InterruptedException && state.failures.cause() != thrown) {
      Thread.currentThread().interrupt();
    }
  }

  /** Ends the run if it has not ended, waits for all of it and closes the source. */
  void close() {
    state.abort(null);
    if (!closed) {
      closed = true;
      try {
        feed.cancel();
      } finally {
        engine.awaitClosed();
      }
    }
  }

  @Override
  public void takeLeftovers() {
    try {
      boolean leftInHand = shape.discardInHand();
      releaseTurn();
      drained = !leftInHand && isExhausted();
      shape.close();
      for (; shape.discards.isOn() && window.skipToLeftover(); window.release()) {
        Entry<@Nullable Object> entry = window.turnEntry();
        if (entry == null || engine.policy().hasValue(entry)) {
          shape.discard(entry, window.turnValue());
        }
      }
    } finally {
      window.clear();
      closeSource();
      if (shape.journal != null) {
        shape.journal.end();
      }
    }
  }

  private void closeSource() {
    try {
      feed.close();
    } catch (Throwable t) {
      state.fail(t, Failures.NO_INPUT);
    }
  }
}
