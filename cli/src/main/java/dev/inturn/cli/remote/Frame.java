package dev.inturn.cli.remote;

import dev.inturn.cli.text.Bytes;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;

/**
 * A message to or from the agent: a letter, the job's id and the length as 32-bit numbers, and the
 * bytes. agent.pl lists the letters.
 */
@SuppressWarnings("ArrayRecordComponent") // Frames are never compared.
record Frame(char kind, int job, byte[] bytes) {
  private static final int HEADER_BYTES = 9;
  private static final int LONGEST = 1 << 20;

  static Frame of(char kind, int job, String text) {
    return new Frame(kind, job, Bytes.toArray(text));
  }

  static Frame read(DataInputStream in) throws IOException {
    char kind = (char) in.readUnsignedByte();
    int job = in.readInt();
    int length = in.readInt();
    if (length < 0 || length > LONGEST) {
      throw new IOException("something else is writing into the connection");
    }
    byte[] bytes = new byte[length];
    in.readFully(bytes);
    return new Frame(kind, job, bytes);
  }

  byte[] encoded() {
    return ByteBuffer.allocate(HEADER_BYTES + bytes.length)
        .put((byte) kind)
        .putInt(job)
        .putInt(bytes.length)
        .put(bytes)
        .array();
  }

  String text() {
    return Bytes.of(bytes);
  }
}
