package dev.inturn.engine;

import org.jspecify.annotations.Nullable;

/** What an {@link Entry} carries when its job needs more than a call. Owned as the entry is. */
final class Detail {
  /** Whether the job returns a {@code CompletionStage} of its result. */
  final boolean async;

  final @Nullable Object key;
  final Context context;

  /** How many of the run's limiters, from the first, have given this job a permit. */
  int permitsHeld;

  int attempts;
  long runningNanos;
  long finishedAt;
  long weight;

  Detail(boolean async, @Nullable Object key, Context context) {
    this.async = async;
    this.key = key;
    this.context = context;
  }
}
