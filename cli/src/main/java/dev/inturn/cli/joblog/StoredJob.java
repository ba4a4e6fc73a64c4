package dev.inturn.cli.joblog;

import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.text.CommandError;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;

/** A job that an earlier run has finished and stored, and that this run only has to print. */
public final class StoredJob {
  final LogLine line;
  final StoreFile file;
  private final long position;

  StoredJob(LogLine line, StoreFile file, long position) {
    this.line = line;
    this.file = file;
    this.position = position;
  }

  /** Prints the job's output, and returns how the job ended. */
  public JobEnd replay(OutputStream out, OutputStream err) {
    try (InputStream in =
        new BufferedInputStream(
            Channels.newInputStream(FileChannel.open(file.path).position(position)))) {
      for (StoreFormat.Piece piece = StoreFormat.read(in);
          piece != null;
          piece = StoreFormat.read(in)) {
        if (piece.kind() == StoreFormat.LINE) {
          return line.ending();
        }
        (piece.kind() == StoreFormat.OUTPUT ? out : err).write(piece.bytes());
      }
      throw new IOException("it has changed during the run");
    } catch (IOException e) {
      throw new CommandError("cannot read the stored output of job " + line.sequence(), e);
    }
  }
}
