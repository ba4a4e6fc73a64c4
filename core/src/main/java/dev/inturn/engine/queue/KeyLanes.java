package dev.inturn.engine.queue;

import dev.inturn.engine.base.Fields;
import java.lang.invoke.VarHandle;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The unfinished jobs of each key, as a linked list from the oldest to the newest. The producer
 * appends and the finishing job removes itself. They meet in one compare-and-set, on the link of
 * the job that finishes: a link to itself says that its key has been passed on.
 */
final class KeyLanes<T extends @Nullable Object> {
  private static final VarHandle NEXT = Fields.handle(Entry.class, "nextOfKey", Entry.class);

  private final Map<Object, Entry<T>> newest = new ConcurrentHashMap<>();

  /** For the producer, before the entry is in the window. It throws what the key's methods do. */
  void join(Entry<T> entry, Object key) {
    Entry<T> before = newest.put(key, entry);
    entry.waitsForKey = before != null && NEXT.compareAndSet(before, (Entry<?>) null, entry);
  }

  /** Returns the next job with this finished job's key, if there is one yet. */
  @Nullable Entry<T> leave(Entry<T> entry, Object key) {
    entry.key = null;
    if (NEXT.compareAndSet(entry, (Entry<?>) null, entry)) {
      newest.remove(key, entry);
      return null;
    }
    Entry<T> next = entry.nextOfKey;
    NEXT.setRelease(entry, entry);
    return next;
  }

  void clear() {
    newest.clear();
  }
}
