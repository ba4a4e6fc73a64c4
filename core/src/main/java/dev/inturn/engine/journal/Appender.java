package dev.inturn.engine.journal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Flag;
import dev.inturn.engine.base.Threads;
import dev.inturn.engine.base.Throwables;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Adds records to the end of a file, and has them synced soon afterwards. Any thread may. A write
 * costs more than a small job, so whoever writes takes along all the records that are waiting.
 */
final class Appender {
  private static final long SYNC_AFTER_NANOS = MILLISECONDS.toNanos(500);
  private static final int MOST_JOINED = 64 * 1024;

  /** Parking a platform thread costs more than a write, so it spins this long first. */
  private static final long SPIN_NANOS = 10_000;

  /** A record whose thread waits for it to be written. */
  private static final class Waiting {
    final byte[] record;
    final Thread thread = Thread.currentThread();

    /** Written before {@link #done}. */
    @Nullable Throwable failure;

    volatile boolean done;

    /** The next record of the same write. */
    @Nullable Waiting next;

    Waiting(byte[] record) {
      this.record = record;
    }
  }

  private final RandomAccessFile file;
  private final Clock clock;
  private final Queue<Waiting> queue = new ConcurrentLinkedQueue<>();
  private final Flag hasWriter = new Flag();

  /** Held during a sync, which must not hold up the writers. It is taken first. */
  private final Object syncing = new Object();

  @GuardedBy("this")
  private long end;

  /** Whether the file may hold a part of a record after {@link #end}. */
  @GuardedBy("this")
  private boolean torn;

  /** Set from a write until the sync that follows it is over. */
  @GuardedBy("this")
  private Clock.@Nullable Alarm sync;

  /** After a failed sync, nobody knows what is on the disk, so every later call fails. */
  @GuardedBy("this")
  private @Nullable IOException syncFailure;

  @GuardedBy("this")
  private boolean closed;

  /** Drops whatever the file has after this end. */
  Appender(RandomAccessFile file, long end, Clock clock) throws IOException {
    this.file = file;
    this.clock = clock;
    this.end = end;
    cut();
  }

  private synchronized void cut() throws IOException {
    if (file.length() > end) {
      file.setLength(end);
    }
    file.seek(end);
  }

  synchronized long end() {
    return end;
  }

  synchronized void checkUsable() throws IOException {
    if (closed) {
      throw new IOException("it is closed");
    } else if (syncFailure != null) {
      throw new IOException(syncFailure.getMessage(), syncFailure);
    }
  }

  /** Returns once the operating system has the record. */
  void append(byte[] record) throws IOException {
    Waiting own = new Waiting(record);
    queue.add(own);
    long spinsUntil = System.nanoTime() + (Threads.isVirtual(own.thread) ? 0 : SPIN_NANOS);
    boolean interrupted = false;
    while (!own.done) {
      if (!hasWriter.get() && hasWriter.compareAndSet(false, true)) {
        writeWaiting();
      } else if (System.nanoTime() - spinsUntil < 0) {
        Thread.onSpinWait();
      } else {
        LockSupport.park(this);
        interrupted |= Thread.interrupted();
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    Throwables.rethrowIfAny(own.failure);
  }

  /** It then wakes the threads of these records, and one that is to write the next. */
  private void writeWaiting() {
    Waiting first = queue.poll();
    int size = first == null ? 0 : first.record.length;
    for (Waiting last = first; last != null; last = last.next) {
      Waiting more = queue.peek();
      last.next = more != null && more.record.length <= MOST_JOINED - size ? queue.remove() : null;
      size += last.next == null ? 0 : last.next.record.length;
    }
    Throwable failure = null;
    try {
      if (first != null) {
        write(first, size);
      }
    } catch (Throwable t) {
      failure = t;
    }
    hasWriter.set(false);
    for (Waiting written = first; written != null; written = written.next) {
      written.failure = failure;
      written.done = true;
      wake(written);
    }
    wake(queue.peek());
  }

  private static void wake(@Nullable Waiting waiting) {
    if (waiting != null && waiting.thread != Thread.currentThread()) {
      LockSupport.unpark(waiting.thread);
    }
  }

  private synchronized void write(Waiting first, int size) throws IOException {
    checkUsable();
    if (torn) {
      cut();
    }
    byte[] bytes = first.next == null ? first.record : new byte[size];
    int filled = 0;
    for (Waiting next = first; next != null; next = next.next) {
      Format.seal(next.record, end + filled);
      System.arraycopy(next.record, 0, bytes, filled, next.record.length);
      filled += next.record.length;
    }
    torn = true;
    file.write(bytes);
    torn = false;
    end += size;
    syncSoon();
  }

  @GuardedBy("this")
  private void syncSoon() {
    if (sync == null) {
      sync = clock.schedule(SYNC_AFTER_NANOS, this::sync);
    }
  }

  private void sync() {
    synchronized (syncing) {
      long synced = end();
      IOException failure = null;
      try {
        checkUsable();
        file.getFD().sync();
      } catch (IOException e) {
        failure = e;
      }
      afterSync(synced, failure);
    }
  }

  private synchronized void afterSync(long synced, @Nullable IOException failure) {
    sync = null;
    if (failure != null) {
      syncFailure = failure;
    } else if (end > synced) {
      syncSoon();
    }
  }

  /** Takes no more records, and syncs those that it has. */
  void close() throws IOException {
    synchronized (syncing) {
      synchronized (this) {
        try {
          checkUsable();
          if (sync != null) {
            sync.cancel();
            file.getFD().sync();
          }
        } finally {
          closed = true;
        }
      }
    }
  }
}
