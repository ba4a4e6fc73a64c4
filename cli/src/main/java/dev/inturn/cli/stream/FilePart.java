package dev.inturn.cli.stream;

import dev.inturn.Sink;
import dev.inturn.cli.process.StandardInput;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.InputFiles;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;

/** A range of a file, after a header. */
public record FilePart(ByteBuffer header, String file, long position, long length)
    implements StandardInput {
  @Override
  public void writeTo(Sink sink) throws IOException {
    sink.write(header.duplicate());
    sink.transfer(file, position, length);
  }

  @Override
  public long size() {
    return header.remaining() + length;
  }

  /** Returns all of a file, as long as it is now. */
  public static FilePart whole(String file) {
    try (FileChannel open = InputFiles.open(file)) {
      return new FilePart(ByteBuffer.allocate(0), file, 0, open.size());
    } catch (IOException e) {
      throw new CommandError("cannot read " + file, e);
    }
  }
}
