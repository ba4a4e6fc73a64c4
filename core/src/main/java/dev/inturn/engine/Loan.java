package dev.inturn.engine;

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
    return self == null || self.attempt == null ? NONE : self.attempt.lend(false);
  }

  /** Lends the job's slot to retries of earlier jobs. Those must never wait for this one. */
  static Loan ofSlot() {
    Occupant self = Occupant.current();
    return self == null || self.attempt == null ? NONE : self.attempt.lendSlot();
  }

  /** For a wait that is not the job's own doing, and so does not count against its time-out. */
  static Loan whilePaused() {
    Occupant self = Occupant.current();
    return self == null || self.attempt == null ? NONE : self.attempt.lend(true);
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
}
