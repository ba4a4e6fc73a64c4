package dev.inturn.cli.run;

import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.joblog.OutputCopy;
import dev.inturn.cli.results.ResultFiles;
import dev.inturn.cli.template.TextTemplate;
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
  private final StartedJob started;
  private final @Nullable OutputCopy copy;
  private ResultFiles.@Nullable Open files;
  private long received;

  /**
   * Takes the streams of the ordered output, and the tag if it must also follow a carriage return.
   */
  JobStreams(
      StartedJob started,
      PrintStream out,
      PrintStream err,
      @Nullable OutputCopy copy,
      @Nullable TextTemplate tagAfterReturn) {
    this.started = started;
    this.copy = copy;
    printedOut = new Printed(1, out, tagAfterReturn);
    printedErr = new Printed(2, err, tagAfterReturn);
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
    if (files != null) {
      files.close();
    }
  }

  private final class Printed extends BulkOutput {
    private final int descriptor;
    private final PrintStream out;
    private final byte @Nullable [] tag;
    private boolean afterReturn;

    Printed(int descriptor, PrintStream out, @Nullable TextTemplate template) {
      this.descriptor = descriptor;
      this.out = out;
      this.tag = template == null ? null : TerminalText.tag(descriptor, template, started.values());
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      if (copy != null) {
        copy.write(descriptor, bytes, offset, length);
      }
      started.job().setWriting(true);
      int start = offset;
      for (int i = offset; tag != null && i < offset + length; i++) {
        if (afterReturn) {
          out.write(bytes, start, i - start);
          out.writeBytes(tag);
          start = i;
        }
        afterReturn = bytes[i] == '\r';
      }
      out.write(bytes, start, offset + length - start);
      started.job().setWriting(false);
    }
  }
}
