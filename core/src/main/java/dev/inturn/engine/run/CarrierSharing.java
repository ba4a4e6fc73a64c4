package dev.inturn.engine.run;

import java.util.concurrent.locks.LockSupport;

/**
 * Virtual threads are not time-sliced, so a worker that never blocks would starve the consumer and
 * the rest of the program. This lets others have its carrier between jobs. For one worker's thread.
 */
final class CarrierSharing {
  private static final long TIME_SLICE_NANOS = 1_000_000;
  private static final int SLICES_PER_PARK = 8;
  private static final int MOST_JOBS_PER_CLOCK_READ = 64;

  private long sliceStart;
  private int slices;
  private int stride;
  private int untilClockRead;

  void startSlice() {
    sliceStart = System.nanoTime();
    stride = 1;
    untilClockRead = 1;
  }

  /** Called after each job. Quick jobs read the clock seldom, since it costs as much as they. */
  boolean isSliceOver() {
    if (--untilClockRead > 0) {
      return false;
    }
    stride = Math.min(stride * 2, MOST_JOBS_PER_CLOCK_READ);
    untilClockRead = stride;
    return System.nanoTime() - sliceStart >= TIME_SLICE_NANOS;
  }

  void giveWay() {
    // A carrier stays with a queue until that is empty, and a yield can refill it for ever.
    if (++slices % SLICES_PER_PARK == 0) {
      LockSupport.parkNanos(this, 1);
    } else {
      Thread.yield();
    }
  }
}
