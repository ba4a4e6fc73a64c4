package dev.inturn.engine.queue;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicIntegerFieldUpdater;
import java.util.concurrent.atomic.AtomicReferenceFieldUpdater;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The unfinished jobs of each key, as a linked list from the oldest to the newest. The producer
 * appends and the finishing job removes itself. They meet in one compare-and-set, on the link of
 * the job that finishes: a link to itself says that its key has been passed on.
 *
 * <p>A batch is in the lane of each of its keys. It waits only for earlier jobs, so no wait is
 * circular.
 */
public final class KeyLanes {
  private static final AtomicReferenceFieldUpdater<KeyPlace, @Nullable KeyPlace> NEXT =
      AtomicReferenceFieldUpdater.newUpdater(KeyPlace.class, KeyPlace.class, "nextOfKey");
  private static final AtomicIntegerFieldUpdater<KeyPlace> AWAITED =
      AtomicIntegerFieldUpdater.newUpdater(KeyPlace.class, "awaited");

  private final Map<Object, KeyPlace> newest = new ConcurrentHashMap<>();

  /** For the producer, before the job is in the window. It throws what the key's methods do. */
  public void join(KeyPlace job) {
    int places = job.key instanceof Batch<?> batch ? spread(job, batch) : 1;
    AWAITED.set(job, 1 + places);
    int free = 0;
    for (KeyPlace place = job; place != null; place = place.sibling) {
      KeyPlace before = place.key == null ? null : newest.put(place.key, place);
      free += before != null && NEXT.compareAndSet(before, null, place) ? 0 : 1;
    }
    job.waitsForKey = free < places;
    if (job.waitsForKey && free > 0) {
      AWAITED.getAndAdd(job, -free);
    }
  }

  private static int spread(KeyPlace job, Batch<?> batch) {
    job.key = null;
    for (Object key : batch.keys) {
      KeyPlace place = job;
      if (job.key != null) {
        place = new KeyPlace();
        place.first = job;
        place.sibling = job.sibling;
        job.sibling = place;
      }
      place.key = key;
    }
    return batch.keys.size();
  }

  /** Whether no unfinished job has a key of this batch. */
  public boolean areFree(Batch<?> batch) {
    return batch.keys.stream().noneMatch(newest::containsKey);
  }

  /** Notes that the workers have come to a job, and returns whether its keys are free. */
  public static boolean reach(KeyPlace job) {
    return !job.waitsForKey || arrive(job);
  }

  /** Counts one thing that a job has waited for, and returns whether that was the last. */
  private static boolean arrive(KeyPlace job) {
    return AWAITED.getAndAdd(job, -1) == 1;
  }

  /**
   * Takes a finished job out of its lanes, and passes on each job that can start because of that.
   */
  public void leave(KeyPlace job, Consumer<KeyPlace> resume) {
    for (KeyPlace place = job; place != null; place = place.sibling) {
      Object key = place.key;
      place.key = null;
      KeyPlace next = NEXT.getAndSet(place, place);
      KeyPlace waiting = next == null || next.first == null ? next : next.first;
      if (waiting == null && key != null) {
        newest.remove(key, place);
      } else if (waiting != null && arrive(waiting)) {
        resume.accept(waiting);
      }
    }
  }

  public void clear() {
    newest.clear();
  }
}
