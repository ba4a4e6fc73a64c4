package dev.inturn.cli.slurm;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inturn.cli.process.Child;
import dev.inturn.cli.process.Exit;
import dev.inturn.cli.process.Spawner;
import dev.inturn.cli.text.BulkOutput;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A running job step, and the srun that waits for it. */
final class Step implements Child {
  private static final int LONGEST_COMPLAINT = 2000;

  private final Child srun;
  private final Spawner local;
  private final String allocation;
  private final String mark;

  /** What srun prints before the job starts. */
  private final ByteArrayOutputStream complaint = new ByteArrayOutputStream();

  private volatile @Nullable String number;
  private volatile int status = -1;
  private volatile boolean ending;

  Step(Child srun, Spawner local, String allocation, String mark) {
    this.srun = srun;
    this.local = local;
    this.allocation = allocation;
    this.mark = mark;
  }

  @Override
  public Exit await(OutputStream out, OutputStream err) throws IOException {
    OutputStream onceStarted =
        new BulkOutput() {
          @Override
          public void write(byte[] bytes, int offset, int length) throws IOException {
            if (number != null) {
              err.write(bytes, offset, length);
            } else if (complaint.size() < LONGEST_COMPLAINT) {
              complaint.write(bytes, offset, length);
            }
          }
        };
    Exit ofSrun = srun.await(out, new StepReportFilter(mark, onceStarted, this::report));
    if (status >= 0) {
      return new Exit(status, 0);
    } else if (number == null && !ending) {
      throw new IOException(complaint.toString(UTF_8).strip().replace("\n", "; "));
    }
    // The step was killed before it could report, which is no success.
    return ofSrun.status() == 0 ? new Exit(1, 0) : ofSrun;
  }

  private void report(String text) {
    if (text.matches("s\\d+")) {
      number = text.substring(1);
    } else if (text.matches("x\\d{1,3}")) {
      status = Integer.parseInt(text.substring(1));
    }
  }

  @Override
  public boolean terminate() {
    if (status >= 0) {
      return false;
    }
    ending = true;
    return signal("TERM") != null || srun.terminate();
  }

  /** Killing srun itself would leave the step running, so that is the last resort. */
  @Override
  public void kill() {
    if (!ending || number != null) {
      ending = true;
      srun.terminate();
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
    List<String> scancel = List.of("scancel", "--signal=" + name, allocation + "." + number);
    return Thread.ofPlatform()
        .daemon()
        .start(
            () -> {
              try {
                OutputStream nowhere = OutputStream.nullOutputStream();
                local.start(scancel, null).await(nowhere, nowhere);
              } catch (IOException _) {
                // A step that is to end is killed after the grace period all the same.
              }
            });
  }
}
