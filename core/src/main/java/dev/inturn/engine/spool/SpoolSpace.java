package dev.inturn.engine.spool;

import java.io.File;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** The room that a group has for held output: a memory budget, and perhaps a file. */
public final class SpoolSpace {
  /** Hears that room was made, after it was. */
  public interface Listener {
    void roomWasMade(boolean inFile);
  }

  final @Nullable SpillFile file;
  private final long budget;
  private final Listener listener;
  private final AtomicLong used = new AtomicLong();

  public SpoolSpace(long budget, @Nullable File spillDirectory, Listener listener) {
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
    listener.roomWasMade(false);
  }

  void drainedFromFile() {
    listener.roomWasMade(true);
  }

  /**
   * Whether finished jobs should move to the file, so that running ones can gather their writes.
   */
  boolean isTight() {
    return freeMemory() < budget / 4;
  }

  public void close() {
    if (file != null) {
      file.close();
    }
  }
}
