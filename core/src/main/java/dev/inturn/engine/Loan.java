package dev.inturn.engine;

/**
 * The permits of the current thread's job, given up while it waits for something that may need
 * them. Closing takes them back, which can block: hold no lock then.
 */
interface Loan extends AutoCloseable {
  Loan NONE = () -> {};

  /** For a wait on a nested run, which is part of the job's running time. */
  static Loan whileNested() {
    Occupant self = Occupant.current();
    return self == null || self.attempt == null ? NONE : self.attempt.lend();
  }

  @Override
  void close();
}
