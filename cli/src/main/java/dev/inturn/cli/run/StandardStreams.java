package dev.inturn.cli.run;

import dev.inturn.cli.process.BrokenPipe;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Platform;
import dev.inturn.cli.process.Signals;
import dev.inturn.cli.text.BulkOutput;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Standard output and error. A write that fails is reported once and all later ones to that stream
 * are dropped, so that the jobs can be ended in good order.
 */
final class StandardStreams {
  final OutputStream stdout;
  final OutputStream stderr;
  private final Platform platform;
  private final RunStatus runStatus;
  private final AtomicLong begun = new AtomicLong();
  private final AtomicLong finished = new AtomicLong();
  private volatile boolean lost;
  private volatile boolean stderrInLine;

  StandardStreams(Platform platform, RunStatus runStatus) {
    this.platform = platform;
    this.runStatus = runStatus;
    this.stdout = new Guarded(1);
    this.stderr = new Guarded(2);
  }

  /** Tells whether some output did not get out. */
  boolean isLost() {
    return lost;
  }

  /** Returns once a write has been under way for this long. */
  void awaitStall(Duration time) throws InterruptedException {
    while (true) {
      long before = finished.get();
      boolean writing = begun.get() > before;
      Thread.sleep(writing ? time : time.dividedBy(10));
      if (writing && finished.get() == before) {
        return;
      }
    }
  }

  /** Prints a message of inturn's own, on a line of its own, through a way to standard error. */
  void say(String message, OutputStream through) {
    try {
      through.write(Bytes.toArray((stderrInLine ? "\n" : "") + CommandError.line(message)));
    } catch (IOException e) {
      throw new CommandError("cannot write to standard error", e);
    }
  }

  private final class Guarded extends BulkOutput {
    private final int descriptor;
    private final OutputStream out;

    // Guarded by this.
    private boolean watched;
    private boolean broken;

    Guarded(int descriptor) {
      this.descriptor = descriptor;
      this.out = platform.output(descriptor);
    }

    @Override
    public synchronized void write(byte[] bytes, int offset, int length) {
      if (broken || length == 0) {
        return;
      }
      begun.incrementAndGet();
      try {
        out.write(bytes, offset, length);
        if (descriptor == 2 || Environment.isTerminal(1)) {
          stderrInLine = bytes[offset + length - 1] != '\n';
        }
        watchReader();
      } catch (IOException e) {
        broken = true;
        lost = true;
        if (e instanceof BrokenPipe) {
          runStatus.signalled(Signals.PIPE);
        } else {
          String name = descriptor == 1 ? "output" : "error";
          runStatus.fault(new CommandError("cannot write to standard " + name, e));
        }
      } finally {
        finished.incrementAndGet();
      }
    }

    /** Once there has been output, the run ends with its reader, even if the jobs are silent. */
    private void watchReader() {
      if (descriptor == 1 && !watched) {
        watched = true;
        DaemonThreads.start(
            () -> {
              if (platform.awaitBrokenPipe()) {
                runStatus.readerLeft();
              }
            });
      }
    }
  }
}
