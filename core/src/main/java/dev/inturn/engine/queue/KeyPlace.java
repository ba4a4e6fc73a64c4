package dev.inturn.engine.queue;

import org.jspecify.annotations.Nullable;

/**
 * A job's place in the lane of one key. A job is its own first place. The fields are the lanes'.
 */
public class KeyPlace {
  @Nullable Object key;
  volatile @Nullable KeyPlace nextOfKey;

  /** The job's place in another lane. */
  @Nullable KeyPlace sibling;

  /** The job's first place, if this is another. */
  @Nullable KeyPlace first;

  // Of a first place.
  boolean waitsForKey;

  /** How many keys are yet to be passed to the job, plus one until the workers have come to it. */
  volatile int awaited;

  public final boolean hasKey() {
    return key != null;
  }
}
