package dev.inturn.cli.run;

import dev.inturn.cli.job.Job;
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
  private final Job job;
  private final @Nullable OutputCopy copy;
  private ResultFiles.@Nullable Open files;

  /** Takes the streams of the ordered output. In GNU mode, a tag also follows a carriage return. */
  JobStreams(
      Job job,
      PrintStream out,
      PrintStream err,
      @Nullable OutputCopy copy,
      @Nullable TextTemplate tagAfterReturn) {
    this.job = job;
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
    job.received = 0;
    return new BulkOutput() {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        job.received += length;
        target.write(bytes, offset, length);
      }
    };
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
      this.tag = template == null ? null : TerminalText.tag(descriptor, template, job);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      if (copy != null) {
        copy.write(descriptor, bytes, offset, length);
      }
      job.writingSince = System.nanoTime() | 1;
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
      job.writingSince = 0;
    }
  }
}
