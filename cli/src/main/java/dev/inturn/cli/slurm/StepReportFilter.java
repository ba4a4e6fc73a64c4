package dev.inturn.cli.slurm;

import dev.inturn.cli.text.BulkOutput;
import dev.inturn.cli.text.Bytes;
import java.io.IOException;
import java.io.OutputStream;
import java.util.function.Consumer;

/** Passes on a step's standard error, without the lines that begin with a mark. */
final class StepReportFilter extends BulkOutput {
  private final String mark;
  private final OutputStream out;
  private final Consumer<String> reports;

  /** What may be, or is, the start of a report. */
  private final StringBuilder held = new StringBuilder();

  /** The mark's first byte must not occur in the rest of it. */
  StepReportFilter(String mark, OutputStream out, Consumer<String> reports) {
    this.mark = mark;
    this.out = out;
    this.reports = reports;
  }

  @Override
  public void write(byte[] bytes, int offset, int length) throws IOException {
    StringBuilder passed = new StringBuilder();
    for (int i = offset; i < offset + length; i++) {
      char c = (char) (bytes[i] & 0xff);
      if (held.length() < mark.length() && c != mark.charAt(held.length())) {
        passed.append(held);
        held.setLength(0);
      }
      if (held.length() >= mark.length() && c == '\n') {
        out.write(Bytes.toArray(passed.toString()));
        passed.setLength(0);
        reports.accept(held.substring(mark.length()));
        held.setLength(0);
      } else {
        (held.isEmpty() && c != mark.charAt(0) ? passed : held).append(c);
      }
    }
    out.write(Bytes.toArray(passed.toString()));
  }
}
