package dev.inturn.engine.journal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Clock;
import java.io.IOException;
import java.io.RandomAccessFile;
import org.jspecify.annotations.Nullable;

/** Adds records to the end of a file, and has them synced soon afterwards. Any thread may. */
final class Appender {
  private static final long SYNC_AFTER_NANOS = MILLISECONDS.toNanos(500);

  private final RandomAccessFile file;
  private final Clock clock;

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
  synchronized void append(byte[] record) throws IOException {
    checkUsable();
    if (torn) {
      cut();
    }
    Format.seal(record, end);
    torn = true;
    file.write(record);
    torn = false;
    end += record.length;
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
