package dev.inturn.cli.run;

import dev.inturn.cli.text.BulkOutput;
import java.io.IOException;
import java.io.OutputStream;
import java.util.function.LongSupplier;

/**
 * Adds up how long a job's output was not taken, by a pager for one. The job then waits on a full
 * pipe, which its time-out must not count. Guarded by itself.
 */
final class OutputStalls {
  /** Shorter writes count as running, so that a job that prints without end still times out. */
  private static final long SHORTEST_NANOS = 10_000_000;

  private final LongSupplier clock;
  private int writes;
  private long writingSince;
  private long total;

  OutputStalls(LongSupplier clock) {
    this.clock = clock;
  }

  /** Includes a stall that is still going on. */
  synchronized long nanos() {
    long current = writes == 0 ? 0 : clock.getAsLong() - writingSince;
    return total + (current < SHORTEST_NANOS ? 0 : current);
  }

  OutputStream watch(OutputStream out) {
    return new BulkOutput() {
      @Override
      public void write(byte[] bytes, int offset, int length) throws IOException {
        begin();
        try {
          out.write(bytes, offset, length);
        } finally {
          end();
        }
      }
    };
  }

  private synchronized void begin() {
    if (writes++ == 0) {
      writingSince = clock.getAsLong();
    }
  }

  private synchronized void end() {
    if (writes == 1) {
      total = nanos();
    }
    writes--;
  }
}
