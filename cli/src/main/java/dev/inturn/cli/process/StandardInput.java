package dev.inturn.cli.process;

import dev.inturn.cli.text.FileNames;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.util.function.BooleanSupplier;

/** What a job reads. It is written anew for each attempt, on a thread that may block. */
public interface StandardInput {
  /** Writes all of it. */
  void writeTo(Sink sink) throws IOException;

  /** Returns the number of bytes, as far as they are known yet. */
  long size();

  /** Offers a way to tell whether the job has long been waiting for room for its output. */
  default void watchOutput(BooleanSupplier isPaused) {}

  /** Says that no attempt will read it again. */
  default void release() {}

  /** The pipe to a job. Its methods throw {@link BrokenPipe} if the job has stopped reading. */
  interface Sink {
    /** Writes the remaining bytes of a buffer. */
    void write(ByteBuffer bytes) throws IOException;

    /** Tells whether the job may still read. */
    boolean isOpen();

    /** Writes a part of a file. */
    default void transfer(String file, long position, long length) throws IOException {
      try (FileChannel channel = FileChannel.open(FileNames.path(file))) {
        ByteBuffer buffer = ByteBuffer.allocate((int) Math.min(length, 256 << 10));
        for (long done = 0; done < length; done += buffer.limit()) {
          buffer.clear().limit((int) Math.min(buffer.capacity(), length - done));
          if (channel.read(buffer, position + done) < 0) {
            throw new IOException(file + " has become shorter");
          }
          write(buffer.flip());
        }
      }
    }
  }
}
