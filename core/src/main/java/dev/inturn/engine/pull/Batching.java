package dev.inturn.engine.pull;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.journal.Bookmark;
import dev.inturn.engine.journal.JournalRun;
import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.queue.Batch;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.run.Engine;
import dev.inturn.engine.schedule.Scheduler;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.Hooks;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A job for each batch of inputs, and a value for each input. The reader adds a batch to the window
 * when it is full. One that is only due goes on filling until the scheduler can start it. The
 * holder of this object's lock is the producer.
 *
 * <p>An input whose result a journal has kept stays in its batch, and is left out of the call. If
 * it would be the first, it is a job of its own instead, which needs no call and waits for nothing.
 */
final class Batching<T extends @Nullable Object, V extends @Nullable Object> extends Shape<T, V>
    implements Scheduler.OpenBatch {
  private final PermitSet ofRun;

  @GuardedBy("this")
  private @Nullable Batch<T> open;

  @GuardedBy("this")
  private Clock.@Nullable Alarm alarm;

  /** Written by the reader, under the lock. */
  private volatile long inputs;

  @GuardedBy("this")
  private long inputsDelivered;

  /** Written under the lock. */
  private volatile boolean due;

  static <T extends @Nullable Object, V extends @Nullable Object> Shape<T, V> of(
      Pipeline<T, V> pipeline,
      Engine<@Nullable Object> engine,
      Source<T> source,
      boolean windowless) {
    return new Batching<>(pipeline, engine, source, windowless);
  }

  private Batching(
      Pipeline<T, V> pipeline,
      Engine<@Nullable Object> engine,
      Source<T> source,
      boolean windowless) {
    super(pipeline, engine, source);
    ofRun = pipeline.settings().limiters();
    if (!windowless) {
      window.holdBackBeyond(pipeline.settings().window());
    }
  }

  @Override
  void add(T input) {
    // The functions are the user's code, so they are called before the lock is taken.
    long position = inputs;
    Demand demand = demandOf(input, position);
    boolean flushed;
    synchronized (this) {
      PermitSet permits = withOpenBatch(demand.permits());
      // The wait for a budget must not grow a batch beyond the whole budget.
      flushed = due && permits != null && demand.permits() != null && needs.exceedsLimit(permits);
      if (flushed) {
        flush();
        permits = demand.permits();
      }
      Batch<T> batch = open == null ? new Batch<>(position) : open;
      batch.keys.addAll(demand.keys());
      open = batch;
      batch.inputs.add(input);
      if (demand.bookmark() != null) {
        batch.bookmarks.add(demand.bookmark());
      }
      batch.permits = permits;
      inputs = position + 1;
      if (batch.inputs.size() == pipeline.work().batchSize() || batch.isKept(0)) {
        flushed = true;
        flush();
      } else if (alarm == null) {
        alarm =
            pipeline
                .settings()
                .clock()
                .schedule(pipeline.work().maxWaitNanos(), () -> fallDue(batch));
      }
    }
    if (demand.kept()) {
      source.skipped(position);
    }
    if (flushed) {
      scheduler.inputsAdded();
    }
  }

  /**
   * Returns the permits that the open batch would need with these, or null for those of the run.
   */
  @GuardedBy("this")
  private @Nullable PermitSet withOpenBatch(@Nullable PermitSet added) {
    PermitSet soFar = open == null ? null : open.permits;
    return soFar == null ? added : added == null ? soFar : needs.sum(soFar, added);
  }

  /**
   * A batch can be cut during a read and fill the window, so that the next begins beyond it. That
   * one still fills, as far as the window would hold if all its batches were full.
   */
  @Override
  synchronized long taken() {
    boolean mayFill =
        open != null
            && (inputs - inputsDelivered) / pipeline.work().batchSize()
                < pipeline.settings().window();
    return window.added() - (mayFill ? 1 : 0);
  }

  @Override
  synchronized long placesFor(long all) {
    return window.added() + (all - inputsInJobs()) / inputsPerPlace();
  }

  @Override
  synchronized long inputsFor(long places) {
    return inputsInJobs() + (places - window.added()) * inputsPerPlace();
  }

  @GuardedBy("this")
  private long inputsInJobs() {
    return open == null ? inputs : open.position;
  }

  /** A window that is too wide to count in inputs needs no such count. */
  private long inputsPerPlace() {
    int size = pipeline.work().batchSize();
    return pipeline.settings().window() > Limits.UNBOUNDED / size ? 1 : size;
  }

  private void fallDue(Batch<T> batch) {
    synchronized (this) {
      if (open == batch) {
        batch.dueAt = pipeline.settings().clock().nanoTime();
        engine.listeners().countQueued(1);
        due = true;
      }
    }
    Hooks.call(engine.state, Failures.NO_INPUT, () -> scheduler.batchIsDue(this));
  }

  @Override
  public boolean isDue() {
    return due;
  }

  @Override
  public synchronized @Nullable PermitSet permitsIfReady(Predicate<Object> keyIsInUse) {
    Batch<T> batch = open;
    if (!due || batch == null || batch.keys.stream().anyMatch(keyIsInUse)) {
      return null;
    }
    return batch.permits == null ? ofRun : batch.permits;
  }

  @Override
  public synchronized boolean tryCut(Predicate<Object> keyIsInUse, PermitSet permits, long index) {
    boolean unchanged = window.added() == index && permitsIfReady(keyIsInUse) == permits;
    if (unchanged) {
      flush();
    }
    return unchanged;
  }

  @GuardedBy("this")
  private void flush() {
    Batch<T> batch = open;
    open = null;
    cancelAlarm();
    if (batch != null) {
      Entry<@Nullable Object> entry = entryFor(batch, batch.keys);
      if (entry != null) {
        entry.permits = batch.permits;
        entry.kept = batch.isKept(0);
      }
      engine.append(batch, entry);
    }
  }

  @Override
  synchronized void afterCancel() {
    cancelAlarm();
  }

  @Override
  synchronized void close() {
    // A stop hands the inputs of the open batch back.
    open = engine.cutoff == null ? null : open;
    cancelAlarm();
  }

  @GuardedBy("this")
  private void cancelAlarm() {
    due = false;
    if (alarm != null) {
      alarm.cancel();
      alarm = null;
    }
  }

  @Override
  synchronized List<T> inputsWithoutJob() {
    return open == null ? List.of() : new ArrayList<>(open.inputs);
  }

  @Override
  List<?> inputsOf(@Nullable Object job) {
    return asBatch(job).inputs;
  }

  private static Batch<?> asBatch(@Nullable Object job) {
    return (Batch<?>) requireNonNull(job);
  }

  @Override
  long endInputs(boolean goesOn) {
    long count;
    synchronized (this) {
      if (goesOn && engine.state.isOpen()) {
        flush();
      }
      count = inputs;
    }
    scheduler.inputsAdded();
    return count;
  }

  @Override
  Object inputOf(@Nullable Object job) {
    return asBatch(job).missing();
  }

  @Override
  @Nullable Object call(long index, @Nullable Object job) throws Exception {
    Batch<?> batch = asBatch(job);
    for (int i = 0; i < batch.inputs.size(); i++) {
      source.started(batch.position + i);
    }
    List<?> missing = batch.missing();
    int size = missing.size();
    Object returned = pipeline.work().body().call(index, missing);
    List<@Nullable Object> results =
        new ArrayList<>((List<?>) requireNonNull(returned, "the job returned null, not a list"));
    if (results.size() != size) {
      for (Object result : results) {
        discards.discard(values.of(batch.position, batch.inputs.get(0), result, 1, 0));
      }
      throw new IllegalStateException(
          "the job returned " + results.size() + " results for a batch of " + size + " inputs");
    }
    return results;
  }

  @Override
  @SuppressWarnings("unchecked") // Without outcomes, the values are the job's results.
  List<V> valuesOf(@Nullable Entry<@Nullable Object> entry, @Nullable Object result) {
    if (entry == null || !values.outcomes()) {
      return (List<V>) requireNonNull(result);
    }
    Batch<?> batch = asBatch(entry.input());
    List<V> outcomes = new ArrayList<>();
    for (int i = 0; i < batch.inputs.size(); i++) {
      if (!batch.isKept(i)) {
        Object value = result == null ? null : ((List<?>) result).get(outcomes.size());
        outcomes.add(values.of(batch.position + i, batch.inputs.get(i), value, entry));
      }
    }
    return outcomes;
  }

  @Override
  void write(JournalRun to, Entry<@Nullable Object> entry) throws InterruptedException {
    Iterator<?> results = ((List<?>) requireNonNull(entry.value())).iterator();
    for (Bookmark bookmark : asBatch(entry.input()).bookmarks) {
      if (!bookmark.isKept()) {
        to.write(bookmark, results.next());
      }
    }
  }

  @Override
  boolean beginTurn() throws InterruptedException {
    return beginTurnWith(valuesOf(window.turnEntry(), window.turnValue()));
  }

  @Override
  boolean beginKeptTurn(JournalRun from, Entry<@Nullable Object> entry)
      throws InterruptedException {
    return beginTurnWith(List.of());
  }

  @Override
  boolean beginFailedTurn() throws InterruptedException {
    return beginTurnWith(List.of());
  }

  /** Puts the kept results between those of the call, of which a failed call has none. */
  private boolean beginTurnWith(List<V> ofCall) throws InterruptedException {
    JournalRun from = journal;
    if (from == null) {
      hold(ofCall);
      return nextValue();
    }
    // All are in hand from the start, so that they are discarded if a kept result cannot be read.
    List<V> all = new ArrayList<>(ofCall);
    hold(all);
    Batch<?> batch = asBatch(window.turnInput());
    for (int i = 0; i < batch.inputs.size(); i++) {
      if (batch.isKept(i)) {
        Object kept = from.read(batch.bookmarks.get(i));
        all.add(
            Math.min(i, all.size()),
            values.of(batch.position + i, batch.inputs.get(i), kept, 0, 0));
      }
    }
    return nextValue();
  }

  @Override
  long position(boolean inTurn) {
    return inTurn && window.turnInput() instanceof Batch<?> batch
        ? batch.position + Math.max(0, next - 1)
        : Failures.NO_INPUT;
  }

  @Override
  void endTurn() {
    synchronized (this) {
      inputsDelivered += asBatch(window.turnInput()).inputs.size();
    }
    super.endTurn();
  }
}
