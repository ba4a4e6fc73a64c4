package dev.inturn.engine.output;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.inturn.engine.base.Parking;
import dev.inturn.engine.scope.BlockedScope;
import dev.inturn.engine.scope.Scope;
import dev.inturn.engine.state.RunState;
import java.util.concurrent.locks.Lock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Takes the locks of a group that are held during a write, and so may be held for long. */
final class OutputLocks {
  /** A lock that is held longer may belong to a job that is paused in an enclosing group. */
  private static final long BRIEF_MILLIS = 20;

  private final RunState state;
  private final BooleanSupplier ended;

  OutputLocks(RunState state) {
    this.state = state;
    this.ended = state::hasEnded;
  }

  /** Enters the blocked state of a write to the group's destinations. */
  BlockedScope writing(@Nullable Scope owner) {
    return BlockedScope.writing(state.nesting, owner, ended);
  }

  /** A brief wait counts as a write, which lends nothing, and a longer one as a pause. */
  @SuppressWarnings("LockNotBeforeTry") // Let go at once: taking permits back may block.
  void lock(Lock lock, @Nullable Scope owner) {
    while (!lock.tryLock() && !tryBriefly(lock, owner)) {
      try (BlockedScope ignored = BlockedScope.paused(state.nesting, owner)) {
        lock.lock();
        lock.unlock();
      }
    }
  }

  private boolean tryBriefly(Lock lock, @Nullable Scope owner) {
    try (BlockedScope ignored = writing(owner)) {
      return Parking.throughInterrupts(() -> lock.tryLock(BRIEF_MILLIS, MILLISECONDS));
    }
  }
}
