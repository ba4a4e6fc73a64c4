package dev.inturn.cli.run;

import dev.inturn.cli.job.AbruptEnd;
import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.text.BulkOutput;
import dev.inturn.cli.text.Bytes;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;

/**
 * Ends the output where a resumed run will go on. Once a signal or an error is ending the run, a
 * job that will run again is not printed, unless it has begun to print, and no later job is.
 *
 * <p>The library prints one job at a time, in order, and calls {@link #written} after each. So
 * every write belongs to the oldest job in the queue. Guarded by itself.
 */
final class ResumableOutput {
  private final AbruptEnd abruptEnd;
  private final Queue<TrackedJob> unwritten = new ConcurrentLinkedQueue<>();
  private boolean oldestIsPrinting;
  private boolean cut;

  ResumableOutput(AbruptEnd abruptEnd) {
    this.abruptEnd = abruptEnd;
  }

  void queued(TrackedJob job) {
    unwritten.add(job);
  }

  /**
   * Returns the stream for the jobs' output.
   *
   * @param continuation what must stand between an earlier run's output and this one's
   */
  OutputStream guard(OutputStream out, String continuation) {
    return new BulkOutput() {
      private boolean begun;

      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        if (length > 0 && admitsOldest()) {
          if (!begun) {
            begun = true;
            out.write(Bytes.toArray(continuation));
          }
          out.write(bytes, offset, length);
        }
      }
    };
  }

  /** A job that has ended is printed only after its margin, when it is known to be done. */
  private synchronized boolean admitsOldest() throws InterruptedIOException {
    if (!cut && !oldestIsPrinting) {
      try {
        boolean done =
            unwritten.element().state instanceof EndedJob ended && abruptEnd.awaitBelief(ended);
        cut = !done && abruptEnd.hasCome();
        oldestIsPrinting = !cut;
      } catch (InterruptedException _) {
        Thread.currentThread().interrupt();
        throw new InterruptedIOException();
      }
    }
    return !cut;
  }

  /**
   * Moves on to the next job, and tells whether the oldest is to be recorded.
   *
   * @param done whether it has ended, and no shutdown has cut it short
   */
  synchronized boolean written(boolean done) {
    unwritten.remove();
    oldestIsPrinting = false;
    cut |= !done && abruptEnd.hasCome();
    return done && !cut;
  }
}
