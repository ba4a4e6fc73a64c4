package dev.inturn.engine.push;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.WaitSet;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.state.Hooks;
import dev.inturn.engine.state.RunState;
import java.util.ArrayDeque;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/**
 * The barriers of a sequencer. They take no room in the window: each closes a stretch of
 * submissions, and completes when that stretch and all before it are handled, in whatever order.
 * They are completed outside the lock, since that runs the user's code.
 */
final class Barriers {
  /** The submissions between two barriers. */
  static final class Stretch {
    /** Written under the producer's lock, and not after {@link #barrier} is set. */
    private long submitted;

    /** Written by the consumer, which then reads {@link #barrier}. */
    private volatile long handled;

    /** Written by a caller, which then reads {@link #handled}. */
    private volatile @Nullable CompletableFuture<Void> barrier;

    private Context context = Context.EMPTY;

    private boolean isDue() {
      return handled == submitted;
    }
  }

  /** The threads to wake when the run ends. */
  final WaitSet awaitingEnd = new WaitSet();

  private final RunState state;

  @GuardedBy("this")
  private final ArrayDeque<Stretch> closed = new ArrayDeque<>(0);

  /** Set when a barrier fails. Those behind it fail too, even if their own stretch is handled. */
  private volatile @Nullable Throwable failure;

  /** Guarded by the producer's lock. */
  private Stretch open = new Stretch();

  Barriers(RunState state) {
    this.state = state;
  }

  /** Counts a submission. The caller holds the producer's lock. */
  Stretch count() {
    open.submitted++;
    return open;
  }

  /**
   * Closes the open stretch, and returns whether nothing before it is left to handle. The caller
   * holds the producer's lock.
   */
  synchronized boolean place(CompletableFuture<Void> barrier, Context context) {
    Stretch stretch = open;
    open = new Stretch();
    stretch.context = context;
    stretch.barrier = barrier;
    // A stretch stays in the queue while its barrier's dependents run, and they may place another.
    boolean due = stretch.isDue() && closed.stream().allMatch(Stretch::isDue);
    if (!due) {
      closed.add(stretch);
    }
    return due;
  }

  /** For the consumer, which must then call {@link #completeDue}. */
  @SuppressWarnings("NonAtomicVolatileUpdate") // One writer.
  void handled(Stretch stretch) {
    stretch.handled++;
  }

  /** For the consumer, after it has handled a submission of this stretch. */
  void completeDue(Stretch stretch) {
    if (stretch.barrier != null) {
      for (Stretch next = oldest(); next != null && next.isDue(); next = oldest()) {
        Stretch due = next;
        Hooks.inContext(state, due.context, () -> settle(due));
      }
    }
  }

  /** Completes the barriers that are due, and fails the others if the run has failed. */
  void settleAll() {
    for (Stretch next = oldest(); next != null; next = oldest()) {
      if (failure == null && !next.isDue()) {
        Throwable cause = state.hasEnded() ? state.report(false) : null;
        if (cause == null) {
          return;
        }
        failure = cause;
      }
      settle(next);
    }
  }

  private synchronized @Nullable Stretch oldest() {
    return closed.peek();
  }

  /** Completes the barrier, and removes it only then, so that this can be tried again. */
  @SuppressWarnings("NullAway") // A closed stretch has a barrier, and the only Void is null.
  private void settle(Stretch stretch) {
    if (failure == null) {
      stretch.barrier.complete(null);
    } else {
      stretch.barrier.completeExceptionally(failure);
    }
    synchronized (this) {
      if (closed.peek() == stretch) {
        closed.remove();
      }
    }
  }
}
