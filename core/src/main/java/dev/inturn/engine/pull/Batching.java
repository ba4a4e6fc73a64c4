package dev.inturn.engine.pull;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.queue.Batch;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.run.Engine;
import dev.inturn.engine.schedule.Scheduler;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.Hooks;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * A job for each batch of inputs, and a value for each input. The reader adds a batch to the window
 * when it is full. One that is only due goes on filling until the scheduler can start it. The
 * holder of this object's lock is the producer.
 */
final class Batching<T extends @Nullable Object, V extends @Nullable Object> extends Shape<T, V>
    implements Scheduler.OpenBatch {
  @GuardedBy("this")
  private @Nullable Batch<T> open;

  @GuardedBy("this")
  private Clock.@Nullable Alarm alarm;

  @GuardedBy("this")
  private long inputs;

  @GuardedBy("this")
  private long inputsDelivered;

  /** Written under the lock. */
  private volatile boolean due;

  Batching(
      Pipeline<T, V> pipeline,
      Engine<@Nullable Object> engine,
      Source<T> source,
      boolean windowless) {
    super(pipeline, engine, source);
    if (!windowless) {
      window.holdBackBeyond(pipeline.settings().window());
    }
  }

  @Override
  void add(T input, Collection<Object> keys) {
    synchronized (this) {
      Batch<T> batch = open == null ? new Batch<>(inputs) : open;
      open = batch;
      batch.keys.addAll(keys);
      batch.inputs.add(input);
      inputs++;
      if (batch.inputs.size() < pipeline.work().batchSize()) {
        if (alarm == null) {
          alarm =
              pipeline
                  .settings()
                  .clock()
                  .schedule(pipeline.work().maxWaitNanos(), () -> fallDue(batch));
        }
        return;
      }
      flush();
    }
    scheduler.inputsAdded();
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

  private void fallDue(Batch<T> batch) {
    synchronized (this) {
      if (open == batch) {
        batch.dueAt = pipeline.settings().clock().nanoTime();
        engine.listeners.countQueued(1);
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
  public synchronized boolean isReady(Predicate<Object> keyIsInUse, boolean cut) {
    boolean ready = due && open != null && open.keys.stream().noneMatch(keyIsInUse);
    if (ready && cut) {
      flush();
    }
    return ready;
  }

  @GuardedBy("this")
  private void flush() {
    Batch<T> batch = open;
    close();
    if (batch != null && !batch.inputs.isEmpty()) {
      append(batch, batch.keys);
    }
  }

  @Override
  synchronized void close() {
    open = null;
    due = false;
    if (alarm != null) {
      alarm.cancel();
      alarm = null;
    }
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
    return Collections.unmodifiableList(((Batch<?>) requireNonNull(job)).inputs);
  }

  @Override
  @Nullable Object call(long index, @Nullable Object job) throws Exception {
    Batch<?> batch = (Batch<?>) requireNonNull(job);
    int size = batch.inputs.size();
    source.started(batch.position, size);
    Object returned = pipeline.work().body().call(index, inputOf(batch));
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
    Batch<?> batch = (Batch<?>) requireNonNull(entry.input());
    List<V> outcomes = new ArrayList<>();
    for (int i = 0; i < batch.inputs.size(); i++) {
      Object value = result == null ? null : ((List<?>) result).get(i);
      outcomes.add(values.of(batch.position + i, batch.inputs.get(i), value, entry));
    }
    return outcomes;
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
      inputsDelivered += ((Batch<?>) requireNonNull(window.turnInput())).inputs.size();
    }
    super.endTurn();
  }
}
