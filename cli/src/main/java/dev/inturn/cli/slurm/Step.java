package dev.inturn.cli.slurm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inturn.cli.process.Child;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.process.Exit;
import dev.inturn.cli.process.Signals;
import dev.inturn.cli.text.BulkOutput;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.Warnings;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A running job step, and the srun that waits for it. */
final class Step implements Child {
  private static final int LONGEST_COMPLAINT = 2000;

  private static final long PATIENCE_NANOS = 2_000_000_000;

  private final Child srun;
  private final Allocation allocation;
  private final Warnings warnings;
  private final String mark;
  private final long startedAt = System.nanoTime();

  /** What srun prints before the job starts. */
  private final ByteArrayOutputStream complaint = new ByteArrayOutputStream();

  private volatile @Nullable String number;
  private volatile int status = -1;
  private volatile boolean ending;
  private volatile boolean signalled;

  Step(Child srun, Allocation allocation, String mark, Warnings warnings) {
    this.srun = srun;
    this.warnings = warnings;
    this.allocation = allocation;
    this.mark = mark;
  }

  @Override
  public Exit await(OutputStream out, OutputStream err) throws IOException {
    // What srun says about a step that inturn is ending is no news.
    OutputStream withoutSrun = new StepReportFilter("srun: ", err, _ -> {});
    OutputStream onceStarted =
        new BulkOutput() {
          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            if (number != null) {
              (ending ? withoutSrun : err).write(bytes, offset, length);
            } else if (complaint.size() < LONGEST_COMPLAINT) {
              complaint.write(bytes, offset, length);
              explainWait();
            }
          }
        };
    Exit ofSrun = srun.await(out, new StepReportFilter(mark, onceStarted, this::report));
    if ((signalled || status < 0 || Signals.isEndingStatus(status))
        && !ending
        && allocation.hasEnded()) {
      throw new IOException("the Slurm allocation has ended; resume in a new one");
    } else if (status >= 0) {
      return new Exit(status, 0);
    } else if (number == null && !ending) {
      throw new IOException(complaint());
    }
    // The step was killed before it could report, which is no success.
    return ofSrun.status() == 0 ? new Exit(1, 0) : ofSrun;
  }

  private String complaint() {
    return complaint.toString(UTF_8).strip().replace("\n", "; ");
  }

  /** Srun speaks once it has waited for a while. A short wait for a step's clean-up is no news. */
  private void explainWait() {
    if (System.nanoTime() - startedAt > PATIENCE_NANOS && complaint().contains("retrying")) {
      warnings.warn(
          "step waits",
          "steps wait for room in the allocation, so -j may be too high; "
              + Bytes.encode(complaint()));
    }
  }

  private void report(String text) {
    if (text.matches("s\\d+")) {
      number = text.substring(1);
    } else if (text.matches("[tx]\\d{1,3}")) {
      signalled = text.startsWith("t");
      status = Integer.parseInt(text.substring(1));
    }
  }

  @Override
  public boolean hasBegun() {
    return number != null;
  }

  @Override
  public boolean terminate(String signal) {
    if (status >= 0) {
      return false;
    }
    ending = true;
    if (signal(signal) == null) {
      srun.terminate("TERM");
    }
    return true;
  }

  /** Killing srun itself would leave the step running, so that is the last resort. */
  @Override
  public void kill() {
    if (!ending || number != null) {
      ending = true;
      srun.terminate("TERM");
    }
    CompletableFuture.delayedExecutor(10, TimeUnit.SECONDS).execute(srun::kill);
  }

  @Override
  public void pause(boolean paused) {
    Thread sender = signal(paused ? "STOP" : "CONT");
    try {
      if (sender != null) {
        sender.join();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Returns the thread that sends the signal, or null if the step has not started. */
  private @Nullable Thread signal(String name) {
    if (number == null) {
      return null;
    }
    // If it fails, a step that is to end is still killed after the grace period.
    return DaemonThreads.start(
        () -> allocation.ask("scancel", "--signal=" + name, allocation.id + "." + number));
  }
}
