package dev.inturn.engine.spool;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The one temporary file of a group, handed out in extents. It is unlinked as soon as it is open,
 * so that not even a killed process leaves it behind. It is no channel, because interrupting one
 * job would close that for all.
 */
final class SpillFile {
  /** A stretch of the file. Owned by whoever allocated it. */
  static final class Extent {
    final long start;
    int capacity;
    int used;

    Extent(long start, int capacity) {
      this.start = start;
      this.capacity = capacity;
    }
  }

  private final File directory;
  private final ReentrantLock lock = new ReentrantLock();

  /** From start to end, with no two adjacent and none at {@link #end}. */
  @GuardedBy("lock")
  private final TreeMap<Long, Long> gaps = new TreeMap<>();

  @GuardedBy("lock")
  private long end;

  @GuardedBy("lock")
  private @Nullable RandomAccessFile file;

  @GuardedBy("lock")
  private @Nullable File undeleted;

  @GuardedBy("lock")
  private boolean closed;

  SpillFile(File directory) {
    this.directory = directory;
  }

  /** Returns the lowest free stretch, which may be shorter than asked for. */
  Extent allocate(int wanted) {
    lock.lock();
    try {
      Map.Entry<Long, Long> gap = gaps.pollFirstEntry();
      if (gap == null) {
        end += wanted;
        return new Extent(end - wanted, wanted);
      }
      long stop = Math.min(gap.getValue(), gap.getKey() + wanted);
      if (stop < gap.getValue()) {
        gaps.put(stop, gap.getValue());
      }
      return new Extent(gap.getKey(), (int) (stop - gap.getKey()));
    } finally {
      lock.unlock();
    }
  }

  /** Takes back all of an extent but its first {@code kept} bytes. */
  void shrink(Extent extent, int kept) {
    long from = extent.start + kept;
    long to = extent.start + extent.capacity;
    extent.capacity = kept;
    if (from == to) {
      return;
    }
    lock.lock();
    try {
      Map.Entry<Long, Long> before = gaps.lowerEntry(from);
      if (before != null && before.getValue() == from) {
        from = before.getKey();
        gaps.remove(from);
      }
      Long after = gaps.remove(to);
      if (to == end) {
        end = from;
        truncate();
      } else {
        gaps.put(from, after == null ? to : after);
      }
    } finally {
      lock.unlock();
    }
  }

  @GuardedBy("lock")
  private void truncate() {
    try {
      if (file != null && file.length() > end) {
        file.setLength(end);
      }
    } catch (IOException e) {
      // The space is reused all the same, and given back on closing.
    }
  }

  void write(long position, byte[] bytes, int offset, int length) throws IOException {
    lock.lock();
    try {
      at(position).write(bytes, offset, length);
    } finally {
      lock.unlock();
    }
  }

  void read(long position, byte[] bytes, int length) throws IOException {
    lock.lock();
    try {
      at(position).readFully(bytes, 0, length);
    } finally {
      lock.unlock();
    }
  }

  @GuardedBy("lock")
  private RandomAccessFile at(long position) throws IOException {
    if (closed) {
      throw new IOException("the group is closed");
    }
    if (file == null) {
      File name = Files.createTempFile(directory.toPath(), "inturn", ".spill").toFile();
      try {
        file = new RandomAccessFile(name, "rw");
      } finally {
        // Windows cannot delete an open file.
        undeleted = name.delete() ? null : name;
      }
    }
    file.seek(position);
    return file;
  }

  void close() {
    lock.lock();
    try {
      closed = true;
      if (file != null) {
        file.close();
        file = null;
      }
      if (undeleted != null) {
        Files.deleteIfExists(undeleted.toPath());
      }
    } catch (IOException e) {
      // Nothing in the file is needed any more.
    } finally {
      lock.unlock();
    }
  }
}
