package dev.inturn.engine.run;

import dev.inturn.engine.queue.Entry;
import dev.inturn.engine.state.RunState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What differs between the kinds of run. */
public interface RunKind<T extends @Nullable Object> extends RunState.EndListener {

  /** Calls the user's job. */
  @Nullable Object call(long index, T input) throws Exception;

  /** How many nanoseconds a thread without work waits for more before it ends. */
  long patience(boolean virtual);

  /** Returns what a listener is told that the job was given. A task is given nothing. */
  default @Nullable Object inputOf(@Nullable Object job) {
    return null;
  }

  /** Takes the result of a job that was left to finish, whether it is still wanted or not. */
  default void succeeded(Entry<T> entry) {}

  /** Takes a result that is still wanted, before it is published and its key is passed on. */
  default void keep(Entry<T> entry) {}

  /** Takes a result that will never be delivered. */
  default void discard(Entry<T> entry) {}

  /** Whether a job that started now would soon have to pause for the consumer. */
  default boolean isCrowded() {
    return false;
  }

  /** Called by a worker after it has claimed everything up to this index. */
  default void claimed(long index) {}

  /**
   * Whether a consumer that waits for a turn has something else to do. Whoever changes that wakes
   * it.
   */
  default boolean hasOtherNews(boolean sleepsLightly) {
    return false;
  }

  /** Called once nothing else is left of the run. It must clear the window. */
  void takeLeftovers();

  /** Called on the first stage once a signal has set its {@link Cutoff}. It must not block. */
  void stopped();

  /** Returns the inputs that a stop has left unstarted, as the user has given them. */
  List<?> unstarted();

  /** Whether the end of a grace finds anything to cancel. */
  default boolean isBusy() {
    return true;
  }

  /** Where there is no order, gives a finished job its turn. A plain success has no entry. */
  default void settle(long index, T input, @Nullable Object value, @Nullable Entry<T> entry) {}
}
