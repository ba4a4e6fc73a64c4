package dev.inturn.cli.progress;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inturn.cli.config.OutputConfig;
import dev.inturn.cli.job.JobObserver;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.BulkOutput;
import dev.inturn.cli.text.CommandError;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntSupplier;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Shows the board on standard error: in place on a terminal, else as an occasional line. It shows
 * nothing while a job is in the middle of a line there. Guarded by itself.
 */
public final class Progress implements JobObserver {
  private static final Duration REDRAW = Duration.ofMillis(100);
  private static final Duration FIRST_PLAIN_LINE = Duration.ofSeconds(1);
  private static final Duration LONGEST_SILENCE = Duration.ofSeconds(30);
  private static final int MOST_JOB_LINES = 15;

  private final ProgressCounts board = new ProgressCounts(System::nanoTime);
  private final boolean bar;
  private final boolean listsJobs;
  private final @Nullable Screen screen;
  private final IntSupplier rows;
  private final OutputStream stderr;
  private String frame = "";
  private boolean drawn;
  private boolean inLine;
  private boolean closed;

  /** Shows nothing until {@link #start} is called. */
  public Progress(
      OutputConfig.Display display, String terminalType, IntSupplier rows, OutputStream stderr) {
    boolean capable = Environment.isTerminal(2) && !terminalType.equals("dumb");
    this.screen = capable ? new Screen(terminalType) : null;
    this.bar = display.bar();
    this.listsJobs = display.jobs();
    this.rows = rows;
    this.stderr = stderr;
  }

  /** Returns what must be told of the jobs. */
  public ProgressCounts board() {
    return board;
  }

  /** Returns the stream for job output, which must go through here if it shares the display. */
  public OutputStream share(int descriptor, OutputStream out) {
    if (descriptor == 1 && !Environment.sharesStandardError()) {
      return out;
    }
    return new BulkOutput() {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        synchronized (Progress.this) {
          hide();
          out.write(bytes, offset, length);
          inLine = length == 0 ? inLine : bytes[offset + length - 1] != '\n';
          draw();
        }
      }
    };
  }

  /**
   * Keeps the display up to date until the run is over.
   *
   * @param count gives the number of jobs, or -1, and may take long
   */
  public void start(LongSupplier count) {
    DaemonThreads.start(this::animate);
    DaemonThreads.start(() -> board.counted(count.getAsLong()));
  }

  private void animate() {
    Duration pause = screen == null ? FIRST_PLAIN_LINE : REDRAW;
    try {
      do {
        Thread.sleep(pause);
        if (screen == null && pause.compareTo(LONGEST_SILENCE) < 0) {
          pause = pause.multipliedBy(2);
        }
      } while (update());
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized boolean update() {
    if (closed) {
      return false;
    }
    if (screen != null) {
      int columns = screen.columns();
      List<String> lines = new ArrayList<>();
      if (listsJobs) {
        lines.addAll(board.jobs(Math.clamp(rows.getAsInt() / 2 - 1, 0, MOST_JOB_LINES)));
      }
      lines.add(board.summary(columns, bar));
      frame = screen.frame(lines, columns);
      draw();
    } else if (!inLine) {
      List<String> oldest = listsJobs ? board.jobs(2) : List.of();
      String detail = oldest.isEmpty() ? "" : "; job " + oldest.getFirst().strip();
      print(
          "inturn: "
              + board.summary(Integer.MAX_VALUE, false)
              + detail.replaceAll(" +", " ")
              + "\n");
    }
    return true;
  }

  private void draw() {
    if (!inLine && !closed && !frame.isEmpty()) {
      print(frame);
      drawn = true;
    }
  }

  /** Takes the display off the screen until its next update. */
  public synchronized void hide() {
    if (drawn && screen != null) {
      print(screen.erase());
      drawn = false;
    }
  }

  /** Leaves the last counts standing. */
  @Override
  public synchronized void close() {
    hide();
    closed = true;
    String last =
        screen == null
            ? "inturn: " + board.summary(Integer.MAX_VALUE, false)
            : board.summary(screen.columns(), bar);
    print((inLine ? "\n" : "") + last + "\n");
  }

  private void print(String text) {
    try {
      stderr.write(text.getBytes(UTF_8));
    } catch (IOException e) {
      throw new CommandError("cannot write to standard error", e);
    }
  }
}
