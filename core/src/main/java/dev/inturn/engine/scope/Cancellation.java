package dev.inturn.engine.scope;

/** How far a run has been cancelled. */
public interface Cancellation {
  /**
   * Whether nothing has been cancelled, so that more input could still be run. Once false, it stays
   * so.
   */
  boolean isOpen();

  /** Whether the work with this index is cancelled, and gets no interrupt to say so. */
  boolean isCancelledQuietly(long index);
}
