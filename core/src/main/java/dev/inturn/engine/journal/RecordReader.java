package dev.inturn.engine.journal;

import java.io.EOFException;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * Reads records anywhere before a given end, through a buffer. One thread at a time uses it.
 * Several readers can share a file.
 */
final class RecordReader {
  private final RandomAccessFile file;
  private final long end;
  private final ByteBuffer buffer;
  private long bufferOffset;

  RecordReader(RandomAccessFile file, long end, int bufferSize) {
    this.file = file;
    this.end = end;
    this.buffer = ByteBuffer.allocate((int) Math.min(bufferSize, end)).limit(0);
  }

  /**
   * Returns the size of the whole and undamaged record at this offset, or 0 if none begins here.
   */
  int sizeIfSound(long offset) throws IOException {
    if (end - offset < Format.ID) {
      return 0;
    }
    int at = load(offset, Format.ID);
    long size = Format.BODY + (long) buffer.getInt(at);
    int idLength = buffer.getInt(at + Format.ID_LENGTH);
    int bodyCheck = buffer.getInt(at + Format.BODY_CHECK);
    if (idLength < 0
        || idLength > size - Format.ID
        || size > Math.min(end - offset, Format.LONGEST_RECORD)
        || buffer.getInt(at + Format.HEAD_CHECK) != Format.headCheck(offset, buffer.getLong(at))) {
      return 0;
    }
    CRC32C check = new CRC32C();
    for (long done = Format.BODY; done < size; done += buffer.capacity()) {
      int length = (int) Math.min(buffer.capacity(), size - done);
      check.update(buffer.array(), load(offset + done, length), length);
    }
    return (int) check.getValue() == bodyCheck ? (int) size : 0;
  }

  /** For a record that was found to be sound, as are the next two. */
  int position(long offset) throws IOException {
    return intAt(offset + Format.POSITION);
  }

  byte[] id(long offset) throws IOException {
    return bytes(offset + Format.ID, intAt(offset + Format.ID_LENGTH));
  }

  List<byte @Nullable []> values(long offset) throws IOException {
    byte[] record = bytes(offset, Format.BODY + intAt(offset));
    List<byte @Nullable []> values = record.length < Format.ID ? null : Format.valuesOf(record);
    if (values == null) {
      throw changed(offset);
    }
    return values;
  }

  private int intAt(long offset) throws IOException {
    return buffer.getInt(load(offset, Integer.BYTES));
  }

  byte[] bytes(long offset, int length) throws IOException {
    if (length < 0 || length > end - offset) {
      throw changed(offset);
    }
    byte[] bytes = new byte[length];
    if (length > buffer.capacity()) {
      read(offset, bytes, length);
    } else {
      buffer.get(load(offset, length), bytes);
    }
    return bytes;
  }

  /** Brings these bytes into the buffer, and returns where they are in it. */
  private int load(long offset, int length) throws IOException {
    if (offset < bufferOffset || offset + length > bufferOffset + buffer.limit()) {
      // Records are written as their jobs end, so the next one that is asked for may lie just
      // before.
      long from = Math.max(0, offset - Math.min(buffer.capacity() / 4, buffer.capacity() - length));
      int size = (int) Math.min(buffer.capacity(), end - from);
      buffer.limit(0);
      read(from, buffer.array(), size);
      bufferOffset = from;
      buffer.limit(size);
    }
    return (int) (offset - bufferOffset);
  }

  private void read(long offset, byte[] into, int length) throws IOException {
    synchronized (file) {
      file.seek(offset);
      try {
        file.readFully(into, 0, length);
      } catch (EOFException e) {
        throw changed(offset);
      }
    }
  }

  private static IOException changed(long offset) {
    return new IOException("another program has changed it near byte " + offset);
  }
}
