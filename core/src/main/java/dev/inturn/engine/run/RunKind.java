package dev.inturn.engine.run;

import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.queue.Window;
import dev.inturn.engine.state.RunState;
import org.jspecify.annotations.Nullable;

/** What differs between the kinds of run. */
public interface RunKind<T extends @Nullable Object> extends RunState.EndListener {
  /**
   * What is fixed for a run.
   *
   * @param oneWorker whether one worker starts all jobs, because none of them keeps it
   * @param outcomes whether a job's exception is delivered like a result
   * @param hasHooks whether {@link RunKind#keep} or {@link RunKind#discard} calls a hook
   * @param weightBudget 0 if results are not weighed
   */
  record Traits(
      Window.Order order,
      boolean oneWorker,
      boolean outcomes,
      boolean hasHooks,
      long weightBudget) {
    /** Whether the consumer needs the entry of a success, and not only its result. */
    boolean deliversEntries() {
      return outcomes || weightBudget > 0;
    }
  }

  /** Calls the user's job. */
  @Nullable Object call(long index, T input) throws Exception;

  /** How many nanoseconds a thread without work waits for more before it ends. */
  long patience(boolean virtual);

  /** Returns what a listener is told that the job was given. A task is given nothing. */
  default @Nullable Object inputOf(@Nullable Object job) {
    return null;
  }

  /** Takes a result that is still wanted, before it is published and its key is passed on. */
  default void keep(Entry<T> entry) {}

  /** Takes a result that will never be delivered. */
  default void discard(Entry<T> entry) {}

  /** Called by a worker after it has claimed everything up to this index. */
  default void claimed(long index) {}

  /** Where there is no order, gives a finished job its turn. A plain success has no entry. */
  default void settle(T input, @Nullable Object value, @Nullable Entry<T> entry) {}
}
