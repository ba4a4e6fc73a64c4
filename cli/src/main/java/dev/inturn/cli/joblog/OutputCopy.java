package dev.inturn.cli.joblog;

import static java.util.Objects.requireNonNull;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * What a job has printed before its turn, as the records of a store. It stays in memory while it is
 * small, and otherwise gets a file of its own. Guarded by itself.
 */
public final class OutputCopy {
  private static final int MOST_IN_MEMORY = 256 << 10;

  private final Store store;
  private ByteArrayOutputStream records = new ByteArrayOutputStream(0);
  private @Nullable CRC32C checksum;
  private @Nullable StoreFile file;
  private @Nullable LogLine line;

  /** Whether the job needs no storing, or cannot be stored. */
  private boolean dropped;

  OutputCopy(Store store, @Nullable StoredJob earlier) {

    this.store = store;
    if (earlier != null) {
      file = earlier.file;
      line = earlier.line;
    }
  }

  /** Takes bytes of standard output (1) or error (2). */
  public synchronized void write(int descriptor, byte[] bytes, int offset, int length) {
    if (dropped || line != null) {
      return;
    } else if (store.isOldest(this)) {
      // Its output goes straight out, and it will not wait.
      drop();
      return;
    }
    int before = records.size();
    records.writeBytes(
        StoreFormat.start(descriptor == 1 ? StoreFormat.OUTPUT : StoreFormat.ERROR, length));
    records.write(bytes, offset, length);
    if (!store.holdInMemory(records.size() - before) || records.size() > MOST_IN_MEMORY) {
      try {
        file = file == null ? store.newFile() : file;
        file.append(takeRecords());
      } catch (IOException e) {
        drop();
        store.giveUp(e);
      }
    }
  }

  private byte[] takeRecords() {
    byte[] bytes = records.toByteArray();
    store.holdInMemory(-bytes.length);
    records = new ByteArrayOutputStream(0);
    checksum = checksum == null ? new CRC32C() : checksum;
    checksum.update(bytes);
    return bytes;
  }

  /** Forgets the output so far, for another attempt. */
  public synchronized void restart() {
    if (line == null) {
      drop();
      dropped = false;
    }
  }

  /** Completes the job's entry, in its own file or else in the shared one. */
  synchronized void save(LogLine finished) throws IOException {
    if (dropped || line != null) {
      return;
    }
    ByteArrayOutputStream entry = new ByteArrayOutputStream();
    int before = records.size();
    StoreFormat.write(records, StoreFormat.LINE, finished.text());
    store.holdInMemory(records.size() - before);
    entry.writeBytes(takeRecords());
    StoreFormat.write(entry, StoreFormat.CHECKSUM, requireNonNull(checksum).getValue() + "\n");
    boolean own = file != null;
    file = file == null ? store.sharedFile() : file;
    file.append(entry.toByteArray());
    if (own) {
      file.close();
    }
    line = finished;
  }

  /** Keeps the job from being stored from now on, and returns its line if it is stored already. */
  synchronized @Nullable LogLine seal() {
    dropped = true;
    return line;
  }

  synchronized void drop() {
    dropped = true;
    checksum = null;
    if (records.size() > 0) {
      store.holdInMemory(-records.size());
      records = new ByteArrayOutputStream(0);
    }
    if (file != null) {
      file.release();
      file = null;
    }
  }
}
