package dev.inturn;

import java.util.Collections;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Says that a {@link StopSignal} has cut a run short, so that results may be missing.
 *
 * <p>A sequencer or a group also throws it to refuse new work, while earlier work is still
 * finishing. A run has only one such exception. Its figures follow the run, and are final once that
 * has been joined or closed.
 *
 * @since 1.2
 */
public final class RunStoppedException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final AtomicLong delivered;
  private final transient @Nullable Supplier<List<?>> unstarted;

  RunStoppedException(AtomicLong delivered, Supplier<List<?>> unstarted) {
    this.delivered = delivered;
    this.unstarted = unstarted;
  }

  /**
   * Returns how many results were delivered, by the last stage if there are several. For a group,
   * these are the tasks that have succeeded.
   */
  public long delivered() {
    return delivered.get();
  }

  /**
   * Returns the inputs that were read and never started, in order, in a list that cannot be
   * modified. For a sequencer or a group these are the tasks that it had accepted. The list is not
   * serialized with the exception.
   */
  public List<?> unstarted() {
    return unstarted == null ? List.of() : Collections.unmodifiableList(unstarted.get());
  }

  @Override
  public String getMessage() {
    return "the run was stopped; results delivered: " + delivered();
  }
}
