package dev.inturn.engine.config;

import java.util.concurrent.atomic.AtomicLong;

/** Makes and reads {@code FailureTrace}s, whose constructor and depth are not public. */
public interface Traces {
  /** The depth is the number of runs around the one that failed. */
  Throwable create(long index, AtomicLong failureCount, int depth);

  /** Returns the depth of a trace, and {@code Integer.MAX_VALUE} for any other exception. */
  int depthOf(Throwable suppressed);
}
