package dev.inturn.engine;

import dev.inturn.Action;
import dev.inturn.Task;
import java.util.concurrent.locks.Lock;

/**
 * What the current thread's job holds, given up while it waits for something that may need it.
 * Closing takes it back, which can block: hold no lock then.
 */
public interface Loan extends AutoCloseable {
  Loan NONE = () -> {};

  /** For a wait on a nested run, which is part of the job's running time. */
  static Loan whileNested() {
    Occupant self = Occupant.current();
    return self == null || self.attempt == null ? NONE : self.attempt.lend(self, false);
  }

  /** Lends the job's slot to retries of earlier jobs. Those must never wait for this one. */
  static Loan ofSlot() {
    Occupant self = Occupant.current();
    return self == null || self.attempt == null ? NONE : self.attempt.lendSlot();
  }

  /** For a wait that is not the job's own doing, and so does not count against its time-out. */
  static Loan whilePaused() {
    Occupant self = Occupant.current();
    return self == null || self.attempt == null ? NONE : self.attempt.lend(self, true);
  }

  /**
   * For a write to a destination that other jobs share. An interrupt would close a channel or a
   * socket, so the job's time-out strikes only afterwards, and a write that stalls does not count.
   */
  static Loan whileWriting() {
    Occupant self = Occupant.current();
    return self == null || self.attempt == null ? NONE : self.attempt.write();
  }

  /** Takes a lock whose holder may be paused, and lends the permits while it waits. */
  @SuppressWarnings("LockNotBeforeTry") // Let go at once: taking permits back may block.
  static void lock(Lock lock) {
    while (!lock.tryLock()) {
      try (Loan ignored = whilePaused()) {
        lock.lock();
        lock.unlock();
      }
    }
  }

  @Override
  void close();

  /**
   * Runs an interruptible wait and closes this loan. Throws what the wait throws, undeclared. An
   * interrupt that ends the wait also spares the job the wait for its permits, whose holders it may
   * be about to cancel.
   */
  default <R> R closeAfterCall(Task<R, ?> wait) throws InterruptedException {
    boolean flagged = false;
    try {
      return wait.call();
    } catch (InterruptedException e) {
      flagged = !Thread.currentThread().isInterrupted();
      Thread.currentThread().interrupt();
      throw e;
    } catch (Exception e) {
      throw Failures.<RuntimeException>rethrow(e);
    } finally {
      close();
      if (flagged) {
        boolean unused = Thread.interrupted();
      }
    }
  }

  /** As {@link #closeAfterCall}, for a wait with no result. */
  default void closeAfter(Action<?> wait) throws InterruptedException {
    closeAfterCall(
        () -> {
          wait.run();
          return true;
        });
  }
}
