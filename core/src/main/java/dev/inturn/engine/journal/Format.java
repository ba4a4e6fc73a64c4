package dev.inturn.engine.journal;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a journal, as docs/long-jobs.md gives them. A record's head is checked together with
 * its offset in the file. So a search for the next record after damage never takes the bytes of a
 * result for one, even if that result is itself a journal.
 */
final class Format {
  static final String NAME = "inturn journal ";
  static final int VERSION = 1;
  static final byte[] FIRST_LINE = (NAME + VERSION + "\n").getBytes(US_ASCII);

  // The offsets within a record. It begins with the length of its body.
  static final int BODY_CHECK = 4;
  static final int HEAD_CHECK = 8;
  static final int BODY = 12;
  static final int POSITION = BODY;
  static final int ID_LENGTH = 16;
  static final int ID = 20;

  static final int LONGEST_RECORD = Integer.MAX_VALUE - 64;

  private static final int NULL_VALUE = -1;

  private Format() {}

  /** Returns a record that lacks only the check of its head. */
  static byte[] record(Bookmark input, List<byte @Nullable []> values) throws IOException {
    long size = (long) ID + input.id.length;
    for (byte[] value : values) {
      size += Integer.BYTES + (value == null ? 0L : value.length);
    }
    if (size > LONGEST_RECORD) {
      throw new IOException("a result of " + size + " bytes is too large for one record");
    }
    ByteBuffer record = ByteBuffer.allocate((int) size).putInt((int) size - BODY).position(BODY);
    record.putInt((int) input.position).putInt(input.id.length).put(input.id);
    for (byte[] value : values) {
      if (value == null) {
        record.putInt(NULL_VALUE);
      } else {
        record.putInt(value.length).put(value);
      }
    }
    return record.putInt(BODY_CHECK, bodyCheck(record.array())).array();
  }

  private static int bodyCheck(byte[] record) {
    CRC32C check = new CRC32C();
    check.update(record, BODY, record.length - BODY);
    return (int) check.getValue();
  }

  /** Completes a record that is about to be written at this offset. */
  static void seal(byte[] record, long offset) {
    ByteBuffer head = ByteBuffer.wrap(record);
    head.putInt(HEAD_CHECK, headCheck(offset, head.getLong(0)));
  }

  static int headCheck(long offset, long lengthAndBodyCheck) {
    CRC32C check = new CRC32C();
    check.update(ByteBuffer.allocate(16).putLong(offset).putLong(lengthAndBodyCheck).array());
    return (int) check.getValue();
  }

  /**
   * Returns the values of a record that was whole when it was found, or null if it is no longer.
   */
  static @Nullable List<byte @Nullable []> valuesOf(byte[] bytes) {
    ByteBuffer record = ByteBuffer.wrap(bytes);
    if (record.getInt(BODY_CHECK) != bodyCheck(bytes)) {
      return null;
    }
    List<byte @Nullable []> values = new ArrayList<>(1);
    record.position(ID + record.getInt(ID_LENGTH));
    while (record.remaining() >= Integer.BYTES) {
      int length = record.getInt();
      if (length < NULL_VALUE || length > record.remaining()) {
        return null;
      }
      byte[] value = length == NULL_VALUE ? null : new byte[length];
      if (value != null) {
        record.get(value);
      }
      values.add(value);
    }
    return record.hasRemaining() ? null : values;
  }
}
