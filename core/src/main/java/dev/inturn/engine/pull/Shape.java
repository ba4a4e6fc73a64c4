package dev.inturn.engine.pull;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.config.Context;
import dev.inturn.engine.journal.Bookmark;
import dev.inturn.engine.journal.JournalRun;
import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.WeightBudget;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.run.Engine;
import dev.inturn.engine.run.RunKind;
import dev.inturn.engine.schedule.Scheduler;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.Hooks;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How a run's inputs become jobs, and how the jobs' results become the consumer's values. The rest
 * of the engine sees only jobs, so every setting works with every shape.
 *
 * <p>The consumer works through a list of values <em>in hand</em>, which a subclass fills.
 */
abstract class Shape<T extends @Nullable Object, V extends @Nullable Object> {
  final Pipeline<T, V> pipeline;
  final Needs<T> needs;
  final Values<V> values;
  final Engine<@Nullable Object> engine;
  final Window<@Nullable Object> window;
  final Scheduler<@Nullable Object> scheduler;
  final Source<T> source;
  final Discards<V> discards;
  final WeightBudget weight;
  final boolean isAsync;

  /** Set by the consumer, before anything is read. */
  Context context = Context.EMPTY;

  /** With that of the earlier stages, for a thread that calls their sources and hooks too. */
  Context pipelineContext = Context.EMPTY;

  /** Set by the consumer, before anything is read, if the run has a journal. */
  @Nullable JournalRun journal;

  private List<V> inHand = List.of();

  /** How many of the values in hand the consumer has come to. */
  int next;

  Shape(Pipeline<T, V> pipeline, Engine<@Nullable Object> engine, Source<T> source) {
    this.pipeline = pipeline;
    this.engine = engine;
    this.source = source;
    needs = pipeline.needs();
    values = pipeline.values();
    window = engine.window;
    scheduler = engine.scheduler;
    weight = scheduler.weight;
    isAsync = pipeline.work().form() == Pipeline.Form.ASYNC;
    discards = new Discards<>(values.cleanup(), engine.state);
  }

  // The producer.

  abstract void add(T input);

  /** What one input needs before its job can start. The permits are null if they are the run's. */
  record Demand(@Nullable Bookmark bookmark, List<Object> keys, @Nullable PermitSet permits) {
    boolean kept() {
      return bookmark != null && bookmark.isKept();
    }
  }

  /** Calls the user's functions for an input, and looks it up in the journal if there is one. */
  final Demand demandOf(T input, long position) {
    Needs.Journaled<T> journaled = needs.journaled();
    Bookmark bookmark =
        journaled == null
            ? null
            : requireNonNull(journal).find(journaled.id().apply(input), position);
    boolean kept = bookmark != null && bookmark.isKept();
    // A kept result needs its key only in completion order, to come after the key's earlier ones.
    List<Object> keys =
        kept && window.order == Window.Order.INPUT ? List.of() : needs.keysOf(input);
    PermitSet permits = kept ? null : needs.permitsOf(input, pipeline.settings().limiters());
    return new Demand(bookmark, keys, permits);
  }

  /** Adds the job of a single input, and tells the scheduler. */
  final void addSingle(T input, @Nullable Object job) {
    if (!needs.jobsDiffer()) {
      engine.append(job, entryFor(job, needs.keysOf(input)));
    } else {
      long position = window.added();
      Demand demand = demandOf(input, position);
      Entry<@Nullable Object> entry = requireNonNull(entryFor(job, demand.keys));
      entry.bookmark = demand.bookmark;
      entry.kept = demand.kept();
      entry.permits = demand.permits;
      engine.append(job, entry);
      if (entry.kept) {
        source.skipped(position);
      }
    }
    scheduler.inputsAdded();
  }

  /** Returns how many inputs there were. {@code goesOn} is false if their end ends the run. */
  long endInputs(boolean goesOn) {
    return window.added();
  }

  /** How many places of the window have been used, for a reader that asks whether there is room. */
  long taken() {
    return window.added();
  }

  /** How many places of the window this many inputs will have filled, if none comes late. */
  long placesFor(long inputs) {
    return inputs;
  }

  /** The reverse of {@link #placesFor}. */
  long inputsFor(long places) {
    return places;
  }

  final @Nullable Entry<@Nullable Object> entryFor(@Nullable Object job, Collection<Object> keys) {
    return engine.entryFor(job, isAsync, keys, context);
  }

  /** Returns the inputs of a job, for a stop that has left it unstarted. */
  List<?> inputsOf(@Nullable Object job) {
    return Collections.singletonList(inputOf(job));
  }

  /** Returns the inputs that were read and are in no job yet. */
  List<T> inputsWithoutJob() {
    return List.of();
  }

  // The workers.

  abstract @Nullable Object call(long index, @Nullable Object job) throws Exception;

  /** See {@link RunKind#isCrowded}. */
  boolean isCrowded() {
    return false;
  }

  /** Returns what the user's job is called with. */
  @Nullable Object inputOf(@Nullable Object job) {
    return job;
  }

  /** Returns the values that a finished job has not yet given out. A failure has an entry. */
  abstract List<V> valuesOf(@Nullable Entry<@Nullable Object> entry, @Nullable Object result);

  /** Writes a job's result to the journal. */
  abstract void write(JournalRun to, Entry<@Nullable Object> entry) throws InterruptedException;

  /** Counts a finished job against the weight budget, until its turn has ended. */
  void keep(Entry<@Nullable Object> entry) {
    if (values.weigher() != null) {
      Hooks.call(engine.state, entry.position(), () -> weigh(entry));
    }
  }

  private void weigh(Entry<@Nullable Object> entry) {
    long sum = 0;
    for (V value : valuesOf(entry, entry.value())) {
      sum += Math.min(values.weightOf(value), Long.MAX_VALUE - sum);
    }
    entry.weight = sum;
    weight.add(sum);
  }

  /** Takes the result of a job that will not have its turn. */
  void discard(@Nullable Entry<@Nullable Object> entry, @Nullable Object result) {
    if (discards.isOn() && (entry == null || !entry.kept)) {
      valuesOf(entry, result).forEach(discards::discard);
    }
  }

  // The consumer.

  final void hold(List<V> taken) {
    inHand = taken;
    next = 0;
  }

  /** Moves to the next value in hand. Returns false, and lets go of them, after the last. */
  boolean nextValue() {
    if (next < inHand.size()) {
      next++;
      return true;
    }
    hold(List.of());
    return false;
  }

  V value() {
    return inHand.get(next - 1);
  }

  /** The position of the input whose value the consumer has, if it has one. */
  long position(boolean inTurn) {
    return inTurn ? window.turnIndex() : Failures.NO_INPUT;
  }

  /** Takes up the values of the job whose turn it is, and moves to the first if there is one. */
  boolean beginTurn() throws InterruptedException {
    hold(valuesOf(window.turnEntry(), window.turnValue()));
    return nextValue();
  }

  /** As {@link #beginTurn}, for a job whose result a journal has kept. */
  abstract boolean beginKeptTurn(JournalRun from, Entry<@Nullable Object> entry)
      throws InterruptedException;

  /** As {@link #beginTurn}, for a job that has failed in a run that goes on. */
  boolean beginFailedTurn() throws InterruptedException {
    return false;
  }

  void endTurn() {
    Entry<?> weighed = weight.isOn() ? window.turnEntry() : null;
    long itsWeight = weighed == null ? 0 : weighed.weight;
    scheduler.endTurn();
    if (itsWeight > 0) {
      weight.remove(itsWeight);
    }
  }

  /** Takes up the values that a job has given out before its end. Returns whether there are any. */
  boolean takeLive() {
    return false;
  }

  /** Whether there are such values. If not, and if {@code wakeMe}, the next wakes the consumer. */
  boolean hasLive(boolean wakeMe) {
    return false;
  }

  /** Discards the values in hand that were not delivered. Returns whether there were any. */
  final boolean discardInHand() {
    boolean any = next < inHand.size();
    while (discards.isOn() && next < inHand.size()) {
      discards.discard(inHand.get(next++));
    }
    hold(List.of());
    return any;
  }

  /** Called when the run has ended, on any thread. The consumer may not close it for long. */
  void afterCancel() {}

  /** Called after the jobs have ended, before the window's turns are drained. */
  void close() {}
}
