package dev.inturn.cli.text;

import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.channels.ReadableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.locks.LockSupport;

/** Opens the files that inputs come from. A dash is standard input. */
public final class InputFiles {
  private static final long LONGEST_PAUSE_NANOS = 20_000_000;

  private InputFiles() {}

  /** Returns what a message calls the file. */
  public static String name(String file) {
    return file.equals("-") ? "standard input" : file;
  }

  /** Returns a channel whose reads wait for at least one byte, and whose end is final. */
  public static ReadableByteChannel channel(String file) {
    FileChannel channel =
        file.equals("-") ? new FileInputStream(FileDescriptor.in).getChannel() : open(file);
    return new ReadableByteChannel() {
      // On a terminal, each Ctrl-D ends one read only.
      private boolean ended;

      @Override
      public int read(ByteBuffer buffer) throws IOException {
        int count = ended ? -1 : channel.read(buffer);
        // Another program may have made the shared descriptor non-blocking.
        for (long pause = 100_000;
            count == 0 && buffer.hasRemaining();
            count = channel.read(buffer)) {
          LockSupport.parkNanos(pause);
          pause = Math.min(2 * pause, LONGEST_PAUSE_NANOS);
        }
        ended = count < 0;
        return count;
      }

      @Override
      public boolean isOpen() {
        return channel.isOpen();
      }

      @Override
      public void close() throws IOException {
        channel.close();
      }
    };
  }

  /** The same as a stream. */
  public static InputStream stream(String file) {
    return Channels.newInputStream(channel(file));
  }

  /** Opens a named file. */
  public static FileChannel open(String file) {
    try {
      Path path = FileNames.path(file);
      if (Files.isDirectory(path)) {
        throw new IOException(file.isEmpty() ? "the name is empty" : "Is a directory");
      }
      return FileChannel.open(path);
    } catch (IOException e) {
      throw new CommandError("cannot read " + file, e);
    }
  }
}
