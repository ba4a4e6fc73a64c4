package dev.inturn.engine.journal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.base.Clock;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * An open journal. One run at a time uses it. The records that a run adds are indexed only when the
 * next run begins, so an endless run needs no memory for them.
 */
public final class JournalFile implements Closeable {
  private static final int SCAN_BUFFER = 64 * 1024;
  private static final int LONGEST_FIRST_LINE = 32;

  final Path path;
  final Appender appender;
  private final LockedFile file;

  @GuardedBy("this")
  private RecordIndex index = new RecordIndex();

  /** The end of the last record that is in the index. */
  @GuardedBy("this")
  private long indexed = Format.FIRST_LINE.length;

  /** The run that uses it. */
  @GuardedBy("this")
  private @Nullable Object user;

  @GuardedBy("this")
  private boolean closed;

  public JournalFile(Path path, Clock clock) throws IOException {
    this.path = path;
    file = LockedFile.open(path);
    try {
      checkFirstLine();
      appender = new Appender(file.forWriting, indexUpTo(file.forReading.length()), clock);
    } catch (Throwable t) {
      file.close();
      throw t;
    }
  }

  /** A file that ends within the first line is new, or was cut while it was made. */
  private void checkFirstLine() throws IOException {
    int length = (int) Math.min(file.forReading.length(), LONGEST_FIRST_LINE);
    String start = new String(reader(length, length).bytes(0, length), US_ASCII);
    String expected = new String(Format.FIRST_LINE, US_ASCII);
    if (start.startsWith(expected)) {
      return;
    } else if (expected.startsWith(start)) {
      file.forWriting.write(Format.FIRST_LINE);
      LockedFile.syncName(path);
      return;
    }
    Matcher other = Pattern.compile(Format.NAME + "([0-9]+)\n").matcher(start);
    throw new IOException(
        other.lookingAt()
            ? "the journal %s has format %s, and this version of inturn reads only format %d"
                .formatted(path, other.group(1), Format.VERSION)
            : path + " is not a journal");
  }

  private RecordReader reader(long end, int bufferSize) {
    return new RecordReader(file.forReading, end, bufferSize);
  }

  /** Passes over damage byte by byte. Returns the end of the last sound record. */
  private synchronized long indexUpTo(long end) throws IOException {
    RecordReader reader = reader(end, (int) Math.min(SCAN_BUFFER, end - indexed));
    for (long offset = indexed; offset < end; ) {
      int size = reader.sizeIfSound(offset);
      if (size > 0) {
        index.add(reader.id(offset), reader.position(offset), offset);
        indexed = offset + size;
      }
      offset += Math.max(1, size);
    }
    return indexed;
  }

  /** Lets this run use the journal, and offers it every record so far. */
  synchronized void begin(Object run) throws IOException {
    if (closed || user != null) {
      throw new IllegalStateException(
          "the journal "
              + path
              + (closed
                  ? " is closed"
                  : " is in use by another run or stage, or by a stream that was not closed"));
    }
    index.restore();
    indexUpTo(appender.end());
    user = run;
  }

  synchronized RecordReader newReader(int bufferSize) {
    return reader(indexed, bufferSize);
  }

  /** Uses up a record with this id. The reader of a run that is over finds none. */
  synchronized long take(Object run, byte[] id, RecordReader reader) throws IOException {
    if (closed) {
      throw new IOException("it is closed");
    }
    return user == run
        ? index.take(id, offset -> Arrays.equals(id, reader.id(offset)))
        : Bookmark.NO_RECORD;
  }

  synchronized void end(Object run) {
    user = user == run ? null : user;
  }

  @Override
  public synchronized void close() throws IOException {
    if (!closed) {
      closed = true;
      index = new RecordIndex();
      try (file) {
        appender.close();
      } catch (IOException e) {
        throw new IOException("cannot write the journal " + path + ": " + e.getMessage(), e);
      }
    }
  }
}
