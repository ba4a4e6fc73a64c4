package dev.inturn.cli.joblog;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.jspecify.annotations.Nullable;

/** A file of a store, which is deleted once no job needs it. Guarded by itself. */
final class StoreFile {
  final Path path;
  private @Nullable OutputStream out;
  private long size;
  private int users;
  private boolean deleted;

  StoreFile(Path path) {
    this.path = path;
  }

  /** Creates a file, which stays open for writing. */
  static StoreFile create(Path path, LogMark mark) throws IOException {
    StoreFile file = new StoreFile(path);
    file.out = Files.newOutputStream(path, StandardOpenOption.CREATE_NEW);
    file.append(StoreFormat.header(mark));
    return file;
  }

  synchronized void append(byte[] bytes) throws IOException {
    if (out != null) {
      out.write(bytes);
      size += bytes.length;
    }
  }

  synchronized long size() {
    return size;
  }

  /** Counts one more job that needs the file. Returns false if the file is gone. */
  synchronized boolean retain() {
    users++;
    return !deleted;
  }

  synchronized void release() {
    users--;
    deleteIfUnused();
  }

  synchronized void deleteIfUnused() {
    if (users == 0 && !deleted) {
      deleted = true;
      close();
      try {
        Files.deleteIfExists(path);
      } catch (IOException _) {
        // Its jobs are in the log, so no run will use it.
      }
    }
  }

  synchronized void close() {
    try {
      if (out != null) {
        out.close();
      }
    } catch (IOException _) {
      // What is missing from the file fails its checksum.
    }
    out = null;
  }
}
