package dev.inturn.engine.run;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.IdentityHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Counts the jobs that wait for each future, across all runs. A cache may give many jobs the same
 * future, and only the last that loses interest may cancel it.
 */
final class Followers {
  private static final Followers[] STRIPES =
      Stream.generate(Followers::new).limit(32).toArray(Followers[]::new);

  /** Dropped when it is empty, since such a map never shrinks. */
  @GuardedBy("this")
  private @Nullable IdentityHashMap<Object, Integer> counts;

  private Followers() {}

  static Followers of(Object future) {
    return STRIPES[System.identityHashCode(future) & (STRIPES.length - 1)];
  }

  synchronized void add(Object future) {
    if (counts == null) {
      counts = new IdentityHashMap<>(2);
    }
    counts.merge(future, 1, Integer::sum);
  }

  /** Returns whether no follower is left. */
  synchronized boolean remove(Object future) {
    Integer count = counts == null ? null : counts.remove(future);
    if (counts != null && count != null && count > 1) {
      counts.put(future, count - 1);
      return false;
    }
    counts = counts == null || counts.isEmpty() ? null : counts;
    return true;
  }
}
