package dev.inturn.cli.run;

import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.joblog.OutputCopy;
import dev.inturn.cli.results.ResultFiles;
import dev.inturn.cli.text.BulkOutput;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Where one attempt's two streams go: to the ordered output and the store, or to files. */
final class JobStreams implements Closeable {
  /** For what is printed, whatever becomes of the job's own output. */
  final OutputStream printedOut;

  final OutputStream printedErr;

  /** The same for what the store must not keep. */
  final OutputStream taggedOut;

  final OutputStream taggedErr;
  private final boolean tagged;
  private final StartedJob started;
  private final @Nullable OutputCopy copy;
  private ResultFiles.@Nullable Open files;
  private long received;

  /** Takes the streams of the ordered output. */
  JobStreams(
      StartedJob started,
      PrintStream out,
      PrintStream err,
      @Nullable OutputCopy copy,
      @Nullable JobTag tag) {
    this.started = started;
    this.copy = copy;
    this.tagged = tag != null;
    taggedOut = tag == null ? out : tag.around(1, started, out);
    taggedErr = tag == null ? err : tag.around(2, started, err);
    printedOut = new Printed(1, taggedOut);
    printedErr = new Printed(2, taggedErr);
    if (copy != null) {
      copy.restart();
    }
  }

  void redirect(ResultFiles.Open open) {
    files = open;
  }

  /** Returns the stream for the process's standard output, which counts the bytes. */
  OutputStream out() {
    OutputStream target = files == null ? printedOut : files.out();

    return new BulkOutput() {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        received += length;
        target.write(bytes, offset, length);
      }
    };
  }

  long received() {
    return received;
  }

  OutputStream err() {
    return files == null ? printedErr : Objects.requireNonNullElse(files.err(), printedErr);
  }

  @Override
  public void close() throws IOException {
    if (tagged) {
      taggedOut.close();
      taggedErr.close();
    }
    if (files != null) {
      files.close();
    }
  }

  private final class Printed extends BulkOutput {
    private final int descriptor;
    private final OutputStream out;

    Printed(int descriptor, OutputStream out) {
      this.descriptor = descriptor;
      this.out = out;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
      if (copy != null) {
        copy.write(descriptor, bytes, offset, length);
      }
      started.job().setWriting(true);
      out.write(bytes, offset, length);
      started.job().setWriting(false);
    }
  }
}
