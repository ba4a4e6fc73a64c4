package dev.inturn.engine.spool;

import java.io.File;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The room that a group has for held output: a memory budget, and perhaps a file. */
public final class SpoolSpace {

  final @Nullable SpillFile file;
  private final long budget;

  /** Hears that room was made, and whether that was in the file. */
  private final Consumer<Boolean> listener;

  private final AtomicLong used = new AtomicLong();

  public SpoolSpace(long budget, @Nullable File spillDirectory, Consumer<Boolean> listener) {
    this.budget = budget;
    this.file = spillDirectory == null ? null : new SpillFile(spillDirectory);
    this.listener = listener;
  }

  public long freeMemory() {
    return budget - used.get();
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
    listener.accept(false);
  }

  void drainedFromFile() {
    listener.accept(true);
  }

  /** Whether memory is short, so that finished jobs should move their output to the file. */
  boolean isTight() {
    return freeMemory() < budget / 4;
  }

  public void close() {
    if (file != null) {
      file.close();
    }
  }
}
