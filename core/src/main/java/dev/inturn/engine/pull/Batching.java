package dev.inturn.engine.pull;

import static java.util.Objects.requireNonNull;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.queue.Batch;
import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.state.Failures;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A job for each batch of inputs, and a value for each input. A batch is added by the reader when
 * it is full, or by the timer when it is due. The holder of this object's lock is the producer.
 */
final class Batching<T extends @Nullable Object, V extends @Nullable Object> extends Shape<T, V> {
  @GuardedBy("this")
  private @Nullable Batch<T> open;

  @GuardedBy("this")
  private Clock.@Nullable Alarm alarm;

  @GuardedBy("this")
  private long inputs;

  Batching(Parts<T, V> parts, boolean windowless) {
    super(parts);
    if (!windowless) {
      // The timer can fill the window during a read, whose input then begins a batch beyond it.
      window.holdBackBeyond(pipeline.settings().window());
    }
  }

  @Override
  void add(T input, @Nullable Object key) {
    boolean full;
    synchronized (this) {
      Batch<T> batch = open == null ? new Batch<>(inputs) : open;
      batch.add(input, key);
      inputs++;
      full = batch.inputs.size() == pipeline.batchSize();
      if (open == null && !full) {
        alarm = pipeline.settings().clock.schedule(pipeline.maxWaitNanos(), () -> flushDue(batch));
      }
      open = batch;
      if (full) {
        flush();
      }
    }
    if (full) {
      run.pool().call();
    }
  }

  private void flushDue(Batch<T> batch) {
    try {
      synchronized (this) {
        if (open == batch) {
          flush();
        }
      }
      run.pool().callIfNeeded();
    } catch (Throwable t) {
      run.state().fail(t, Failures.NO_INPUT);
    }
  }

  @GuardedBy("this")
  private void flush() {
    Batch<T> batch = open;
    drop();
    if (batch != null) {
      addJob(batch, batch.asKey());
    }
  }

  @GuardedBy("this")
  private void drop() {
    open = null;
    if (alarm != null) {
      alarm.cancel();
      alarm = null;
    }
  }

  @Override
  long endInputs() {
    long count;
    synchronized (this) {
      if (run.state().isOpen()) {
        flush();
      }
      count = inputs;
    }
    run.pool().callIfNeeded();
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
    Object returned = pipeline.body().call(index, inputOf(batch));
    List<@Nullable Object> results =
        new ArrayList<>((List<?>) requireNonNull(returned, "the job returned null, not a list"));
    if (results.size() != size) {
      for (Object result : results) {
        discards.discard(pipeline.valueOf(batch.position, batch.inputs.get(0), result, 1, 0));
      }
      throw new IllegalStateException(
          "the job returned " + results.size() + " results for a batch of " + size + " inputs");
    }
    return results;
  }

  @Override
  @SuppressWarnings("unchecked") // Without outcomes, the values are the job's results.
  List<V> valuesOf(@Nullable Entry<@Nullable Object> entry, @Nullable Object result) {
    if (entry == null || !pipeline.outcomes()) {
      return (List<V>) requireNonNull(result);
    }
    Batch<?> batch = (Batch<?>) requireNonNull(entry.input());
    List<V> outcomes = new ArrayList<>();
    for (int i = 0; i < batch.inputs.size(); i++) {
      Object value = result == null ? null : ((List<?>) result).get(i);
      outcomes.add(pipeline.valueOf(batch.position + i, batch.inputs.get(i), value, entry));
    }
    return outcomes;
  }

  @Override
  long position(boolean inTurn) {
    return inTurn && window.turnInput() instanceof Batch<?> batch
        ? batch.position + Math.max(0, handled() - 1)
        : Failures.NO_INPUT;
  }

  @Override
  void released() {
    run.pool().callIfNeeded();
  }

  @Override
  synchronized void close() {
    drop();
  }
}
