package dev.inturn.io;

import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The room that a group has for held output: a memory budget, and perhaps a file. */
final class Store {
  final long jobBudget;
  final @Nullable SpillFile file;
  private final long budget;
  private final AtomicLong used = new AtomicLong();

  Store(Options options) {
    this.budget = options.memoryBudget;
    this.jobBudget = options.jobBudget;
    this.file = options.spillDirectory == null ? null : new SpillFile(options.spillDirectory);
  }

  boolean tryReserve(int bytes) {
    for (long now = used.get(); bytes <= budget - now; now = used.get()) {
      if (used.compareAndSet(now, now + bytes)) {
        return true;
      }
    }
    return false;
  }

  void overdraw(int bytes) {
    used.addAndGet(bytes);
  }

  void release(long bytes) {
    used.addAndGet(-bytes);
  }

  /**
   * Whether finished jobs should move to the file, so that running ones can gather their writes.
   */
  boolean isTight() {
    return used.get() > budget - budget / 4;
  }

  void close() {
    if (file != null) {
      file.close();
    }
  }
}
