package dev.inturn.engine.journal;

import static java.util.Objects.requireNonNull;

import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashSet;
import java.util.Set;

/**
 * A file that no other journal has open, in any process. It is read and written as a {@code
 * RandomAccessFile}, because the interrupt of one job would close a channel for all.
 */
final class LockedFile implements Closeable {
  /**
   * The files that this process has open. A second open must be refused without opening the file,
   * since closing any descriptor of it would release the process's lock.
   */
  private static final Set<Object> OPEN = new HashSet<>();

  final RandomAccessFile forWriting;
  final RandomAccessFile forReading;
  private final Object identity;

  private LockedFile(RandomAccessFile forWriting, RandomAccessFile forReading, Object identity) {
    this.forWriting = forWriting;
    this.forReading = forReading;
    this.identity = identity;
  }

  /** Opens the file, or creates it. */
  static LockedFile open(Path path) throws IOException {
    if (!path.getFileSystem().equals(FileSystems.getDefault())) {
      throw new IOException(path + " cannot be a journal: it is not in the default file system");
    }
    synchronized (OPEN) {
      if (Files.exists(path) && !Files.isRegularFile(path)) {
        throw new IOException(path + " cannot be a journal: it is not a regular file");
      } else if (Files.exists(path) && OPEN.contains(identityOf(path))) {
        throw inUse(path);
      }
      RandomAccessFile forWriting = new RandomAccessFile(path.toFile(), "rw");
      try {
        lock(forWriting, path);
        Object identity = identityOf(path);
        LockedFile file =
            new LockedFile(forWriting, new RandomAccessFile(path.toFile(), "r"), identity);
        OPEN.add(identity);
        return file;
      } catch (Throwable t) {
        forWriting.close();
        throw t;
      }
    }
  }

  private static Object identityOf(Path path) throws IOException {
    Object key = Files.readAttributes(path, BasicFileAttributes.class).fileKey();
    return key != null ? key : path.toRealPath();
  }

  /** It locks a byte beyond the end, because some systems let nobody else read a locked one. */
  private static void lock(RandomAccessFile file, Path path) throws IOException {
    try {
      if (file.getChannel().tryLock(Long.MAX_VALUE - 1, 1, false) == null) {
        throw inUse(path);
      }
    } catch (OverlappingFileLockException e) {
      throw inUse(path);
    }
  }

  private static IOException inUse(Path path) {
    return new IOException("the journal " + path + " is in use by another run");
  }

  /** Puts the name of a new file on the disk, where the system allows that. */
  static void syncName(Path path) {
    try (FileChannel directory = FileChannel.open(requireNonNull(path.toRealPath().getParent()))) {
      directory.force(true);
    } catch (IOException ignored) {
      // Some systems cannot open a directory, and sync the name with the file.
    }
  }

  @Override
  public void close() throws IOException {
    synchronized (OPEN) {
      try (forWriting;
          forReading) {
        OPEN.remove(identity);
      }
    }
  }
}
