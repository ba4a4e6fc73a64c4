package dev.inturn.engine.pull;

import static java.util.Objects.requireNonNull;

import dev.inturn.Outcome;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.journal.JournalRun;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.run.Engine;
import dev.inturn.engine.scope.AttemptScope;
import dev.inturn.engine.scope.AttemptTimer;
import dev.inturn.engine.scope.BlockedScope;
import dev.inturn.engine.scope.Scope;
import dev.inturn.engine.state.Hooks;
import dev.inturn.engine.state.RunState;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A job for each input, and a value for each element of the stream that the job returns.
 *
 * <p>Elements go out <em>live</em>: into a queue of the job's own in input order, and into one for
 * all jobs in completion order. The consumer empties the queue before it gives the job its turn. If
 * an attempt may yet be replaced by another, its elements are held <em>whole</em> instead, and are
 * the job's result.
 */
final class OneToMany<T extends @Nullable Object, V extends @Nullable Object> extends Shape<T, V> {
  private static final class StreamJob<T extends @Nullable Object, V extends @Nullable Object>
      extends LiveElements<V> {
    final T input;

    StreamJob(T input) {
      this.input = input;
    }
  }

  private final RunState state;
  private final boolean whole;
  private final boolean inOrder;
  private final HeldElements held;
  private final Consumer<V> discard = discards::discard;

  /** In completion order, how many elements a job gives out while others pause. */
  private final long elementsPerTurn;

  private final LiveElements<V> ofAll = new LiveElements<>();

  /** Whether the consumer sleeps with no job in the window, and so no queue to be woken by. */
  private volatile boolean consumerAwaitsJob;

  // The consumer's: the elements in hand, and the queue that they came from.
  private @Nullable Elements<V> taken;
  private @Nullable LiveElements<V> takenFrom;

  static <T extends @Nullable Object, V extends @Nullable Object> Shape<T, V> of(
      Pipeline<T, V> pipeline,
      Engine<@Nullable Object> engine,
      Source<T> source,
      boolean windowless) {
    return new OneToMany<>(pipeline, engine, source, windowless);
  }

  private OneToMany(
      Pipeline<T, V> pipeline,
      Engine<@Nullable Object> engine,
      Source<T> source,
      boolean windowless) {
    super(pipeline, engine, source);
    state = engine.state;
    inOrder = window.order == Window.Order.INPUT;
    // Kept elements come out at their job's turn, and live ones of the same key would pass them.
    whole =
        pipeline.settings().repeatsAttempts()
            || (!inOrder && needs.key() != null && needs.journaled() != null);
    long limit = windowless ? Limits.UNBOUNDED : pipeline.settings().window();
    held = new HeldElements(limit, weight);
    elementsPerTurn = limit / pipeline.settings().slots();
  }

  @Override
  void add(T input) {
    addSingle(input, new StreamJob<T, V>(input));
    if (consumerAwaitsJob) {
      consumerAwaitsJob = false;
      engine.turns.wake();
    }
  }

  @SuppressWarnings("unchecked") // It was made by add.
  private StreamJob<T, V> asJob(@Nullable Object job) {
    return (StreamJob<T, V>) requireNonNull(job);
  }

  @Override
  @Nullable Object inputOf(@Nullable Object job) {
    return asJob(job).input;
  }

  @Override
  @Nullable Object call(long index, @Nullable Object item) throws Exception {
    StreamJob<T, V> job = asJob(item);
    source.started(index);
    Reading reading = new Reading(index, job);
    try (Stream<?> stream = (Stream<?>) pipeline.work().body().call(index, job.input)) {
      requireNonNull(stream, "the job returned null, not a stream")
          .sequential()
          .forEachOrdered(reading);
    } catch (Throwable t) {
      discard(null, reading.own);
      throw t;
    }
    Elements<V> result = reading.own == null && journal != null ? new Elements<>(0) : reading.own;
    if (result != null) {
      result.encoded = reading.encoded;
    }

    return result;
  }

  @Override
  void write(JournalRun to, Entry<@Nullable Object> entry) {
    Elements<V> result = requireNonNull(asElements(entry.value()));
    to.writeAll(requireNonNull(entry.bookmark), result.encoded);
    result.encoded = List.of();
  }

  /** One attempt's way through its stream. */
  private final class Reading implements Consumer<@Nullable Object> {
    final @Nullable Elements<V> own = whole ? new Elements<>(0) : null;
    final List<byte @Nullable []> encoded = journal == null ? List.of() : new ArrayList<>();
    private final long index;
    private final StreamJob<T, V> job;
    private final LiveElements<V> live;
    private final AttemptTimer timer;
    private long leftInTurn;

    Reading(long index, StreamJob<T, V> job) {
      this.index = index;
      this.job = job;
      this.live = inOrder ? job : ofAll;
      boolean timed = values.outcomes() || pipeline.settings().timeout() != null || whole;
      timer = timed && Scope.current() instanceof AttemptScope own ? own.timer : AttemptTimer.OFF;
    }

    @Override
    public void accept(@Nullable Object element) {
      V value =
          values.of(index, job.input, element, 1, values.outcomes() ? timer.runningNanos() : 0);
      JournalRun to = journal;
      if (to != null) {
        // Before the consumer can change it.
        Hooks.call(state, index, () -> encoded.add(to.encode(element)));
      }
      // Not after the element is stored: it may be the last, and the job would keep its slot.
      if (!mayGoOn()) {
        pause();
      }
      if (isStopped()) {
        discards.discard(value);
        throw stop();
      }
      if (own != null) {
        own.add(value, weigh(index, value));
        held.countOne();
      } else {
        giveOut(live, index, value);
      }
      if (isStopped()) {
        throw stop();
      }
    }

    /** Asked for each element, since a stream that never blocks takes no notice of an interrupt. */
    private boolean isStopped() {
      return !state.wants(index) || timer.hasStruck();
    }

    private CancellationException stop() {
      return new CancellationException("the job was stopped while its stream was read");
    }

    /** When room is short, a job that passed an older one would make the consumer wait for that. */
    private boolean mayGoOn() {
      boolean itsTurn =
          inOrder
              ? !(held.isPausedBefore(index) && held.isHalfFull())
              : --leftInTurn > 0 || !held.isPausedBefore(1);
      return (itsTurn && held.hasRoom()) || isExempt();
    }

    /** Elements that are held whole can leave only once their job ends, so some job must go on. */
    private boolean isExempt() {
      if (isStopped() || !inOrder) {
        return whole || isStopped();
      }
      return window.released() == index && (whole || held.hasRoomForHead(live.undelivered()));
    }

    /** Only a cancel or a time-out ends the pause, since the stream expects no interrupt. */
    private void pause() {
      engine.turns.endLightSleep();
      boolean interrupted = Thread.interrupted();
      try (BlockedScope ignored = BlockedScope.paused(state.nesting, null)) {
        interrupted |= held.pause(inOrder ? index : 0, this::isExempt);
        leftInTurn = elementsPerTurn;
      } finally {
        if (interrupted) {
          Thread.currentThread().interrupt();
        }
      }
    }
  }

  @Override
  List<V> valuesOf(@Nullable Entry<@Nullable Object> entry, @Nullable Object result) {
    if (entry != null && entry.failure() != null) {
      return failuresGoLive() ? List.of() : Collections.singletonList(outcomeOfFailure(entry));
    }
    Elements<V> elements = asElements(result);
    if (elements == null) {
      return List.of();
    } else if (entry != null && values.outcomes()) {
      // Only now is it known how many attempts the job took, and how long.
      elements.values.replaceAll(
          value ->
              value instanceof Outcome.Success<?, ?> early
                  ? values.of(early.index(), early.input(), early.value(), entry)
                  : value);
    }
    return elements.values;
  }

  @SuppressWarnings("unchecked") // It was returned by call.
  private @Nullable Elements<V> asElements(@Nullable Object result) {
    return (Elements<V>) result;
  }

  private V outcomeOfFailure(Entry<@Nullable Object> entry) {
    return values.of(entry.index(), asJob(entry.input()).input, null, entry);
  }

  /** Whether a failure joins the elements, so that its key's next job cannot overtake it. */
  private boolean failuresGoLive() {
    return !inOrder && !whole;
  }

  /** Elements are kept as they come, so this is left for a failure that is an outcome. */
  @Override
  void keep(Entry<@Nullable Object> entry) {
    if (entry.failure() != null && failuresGoLive()) {
      giveOut(ofAll, entry.index(), outcomeOfFailure(entry));
    } else if (entry.failure() != null) {
      super.keep(entry);
    }
  }

  /** In completion order all jobs add to one queue, so they take turns at it. */
  private void giveOut(LiveElements<V> live, long index, V value) {
    long itsWeight = weigh(index, value);
    if (inOrder) {
      live.add(value, itsWeight);
    } else {
      synchronized (ofAll) {
        ofAll.add(value, itsWeight);
      }
    }
    held.countOne();
    if (live.mustWakeConsumer()) {
      engine.turns.wake();
    }
  }

  /** Counts an element against the weight budget, and returns its weight. */
  private long weigh(long index, V value) {
    if (values.weigher() == null) {
      return 0;
    }
    long[] measured = {0};
    Hooks.call(state, index, () -> measured[0] = values.weightOf(value));
    if (measured[0] > 0) {
      weight.add(measured[0]);
    }
    return measured[0];
  }

  @Override
  void discard(@Nullable Entry<@Nullable Object> entry, @Nullable Object result) {
    super.discard(entry, result);
    Elements<V> elements = asElements(result);
    if (elements != null) {
      held.remove(elements);
    }
  }

  @Override
  boolean nextValue() {
    if (super.nextValue()) {
      return true;
    }
    Elements<V> done = taken;
    if (done != null) {
      if (takenFrom != null) {
        takenFrom.delivered();
      }
      taken = null;
      takenFrom = null;
      held.remove(done);
    }
    return false;
  }

  @Override
  boolean beginTurn() throws InterruptedException {
    taken = asElements(window.turnValue());
    return super.beginTurn();
  }

  @Override
  boolean beginKeptTurn(JournalRun from, Entry<@Nullable Object> entry)
      throws InterruptedException {
    List<V> kept = new ArrayList<>();
    hold(kept);
    from.readAll(
        requireNonNull(entry.bookmark),
        element -> kept.add(values.of(entry.index(), inputOf(entry.input()), element, entry)));
    return nextValue();
  }

  @Override
  long position(boolean inTurn) {
    return super.position(inTurn || (inOrder && taken != null));
  }

  @Override
  boolean isCrowded() {
    return held.isCrowded();
  }

  @Override
  void endTurn() {
    super.endTurn();
    held.wakeFirst();
  }

  /** Returns the queue that the consumer may take from now. */
  private @Nullable LiveElements<V> liveQueue() {
    if (whole || !inOrder) {
      return whole ? null : ofAll;
    }
    return window.hasTurn() || window.released() < window.added()
        ? asJob(window.turnInput())
        : null;
  }

  @Override
  boolean takeLive() {
    LiveElements<V> queue = liveQueue();
    taken = queue == null ? null : queue.take();
    if (taken != null) {
      takenFrom = queue;
      hold(taken.values);
    }
    return taken != null;
  }

  @Override
  boolean hasLive(boolean wakeMe) {
    LiveElements<V> queue = liveQueue();
    if (queue == null && wakeMe && !whole) {
      consumerAwaitsJob = true;
      queue = liveQueue();
    }
    return queue != null && !queue.isEmpty(wakeMe);
  }

  @Override
  void close() {
    for (;
        inOrder && !whole && discards.isOn() && window.released() < window.added();
        window.release()) {
      asJob(window.turnInput()).discardAll(discard);
      // A job that has its elements in a queue has no other value, unless it is a failure.
      Entry<@Nullable Object> entry = window.turnEntry();
      if (entry != null && engine.policy().hasValue(entry)) {
        discard(entry, null);
      }
    }
    ofAll.discardAll(discard);
    taken = null;
    takenFrom = null;
  }
}
