package dev.inturn.engine.schedule;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.queue.Entry;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The unfinished jobs of each key, from the oldest, which has the key, to the newest. A batch is in
 * the lane of each of its keys. A job waits only for earlier ones, so no wait is circular.
 */
final class KeyLanes<T extends @Nullable Object> {
  /** A job's place in one lane. The link is written under the map's lock for the key. */
  private static final class Place<T extends @Nullable Object> {
    final Entry<T> job;
    @Nullable Place<T> next;
    Place<T> last = this;

    Place(Entry<T> job) {
      this.job = job;
    }

    /** For the first place of a lane, as is the next. Each returns the first place afterwards. */
    Place<T> append(Place<T> newest) {
      requireNonNull(newest.job.awaited).incrementAndGet();
      last.next = newest;
      last = newest;
      return this;
    }

    @Nullable Place<T> remove() {
      if (next != null) {
        next.last = last;
      }
      return next;
    }
  }

  private final Map<Object, Place<T>> lanes = new ConcurrentHashMap<>();

  /** For the producer, before the job is in the window. It throws what the key's methods do. */
  void join(Entry<T> job) {
    job.awaited = new AtomicInteger(1);
    for (Object key : job.keys) {
      lanes.merge(key, new Place<>(job), Place::append);
    }
  }

  boolean isInUse(Object key) {
    return lanes.containsKey(key);
  }

  /** Passes on the keys of a finished job, and hands over each job that then waits for nothing. */
  void leave(Entry<T> job, Consumer<Entry<T>> ready) {
    for (Object key : job.keys) {
      Place<T> next = lanes.computeIfPresent(key, (same, first) -> first.remove());
      if (next != null && next.job.awaitOneLess()) {
        ready.accept(next.job);
      }
    }
    job.keys = List.of();
  }

  void clear() {
    lanes.clear();
  }
}
