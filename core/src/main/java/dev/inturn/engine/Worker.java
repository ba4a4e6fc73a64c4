package dev.inturn.engine;

import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** A thread that claims and runs one job after another, and rests when there is none. */
final class Worker<T extends @Nullable Object> extends Occupant {
  /** How long a virtual worker keeps its carrier, between jobs, before it lets others have it. */
  private static final long TIME_SLICE_NANOS = 1_000_000;

  private static final int SLICES_PER_PARK = 8;
  private static final int MOST_JOBS_PER_CLOCK_READ = 64;

  private final Run<T> run;
  private final Crew<T> crew;
  private volatile boolean called;

  // Confined to the thread.
  private long held;
  private boolean virtual;
  private long sliceStart;
  private int slices;
  private int stride;
  private int untilClockRead;

  Worker(Run<T> run) {
    super(run);
    this.run = run;
    this.crew = run.crew;
  }

  @Override
  void work() {
    virtual = Threads.isVirtual(Thread.currentThread());
    do {
      held = Crew.SLOT | Crew.BATON;
      startSlice(System.nanoTime());
      runJobs();
      run.workerRests();
    } while (rest());
  }

  private void runJobs() {
    for (Entry<T> entry = claim(); entry != null; entry = claim()) {
      if ((held & Crew.BATON) != 0 && !run.hasOneWorker()) {
        held -= Crew.BATON;
        crew.giveBack(Crew.BATON);
      }
      Detail detail = entry.detail;
      if (detail == null) {
        runPlain(entry);
      } else if (new Attempt<>(run, entry, detail).runOn(this) && !crew.tryTakeSlot()) {
        held -= Crew.SLOT;
        return;
      }
      if (virtual && --untilClockRead == 0) {
        shareCarrier();
      }
    }
  }

  private @Nullable Entry<T> claim() {
    Entry<T> entry = run.claim();
    return entry == null && run.yielding.until(run::hasWork) ? run.claim() : entry;
  }

  private void runPlain(Entry<T> entry) {
    long index = entry.index;
    arm(index);
    if (!run.wants(index)) {
      disarm(index);
      return;
    }
    try {
      entry.value = run.call(entry);
    } catch (Throwable t) {
      entry.set(null, t);
    }
    disarm(index);
    if (run.judge(entry)) {
      run.publish(entry);
    }
  }

  /**
   * Virtual threads are not time-sliced, so a worker that never blocks would starve the consumer
   * and the rest of the program. Quick jobs read the clock seldom, since it costs as much as they.
   */
  private void shareCarrier() {
    if (System.nanoTime() - sliceStart < TIME_SLICE_NANOS) {
      stride = Math.min(stride * 2, MOST_JOBS_PER_CLOCK_READ);
      untilClockRead = stride;
      return;
    }
    if (run.hasWork()) {
      // A carrier stays with a queue until that is empty, and a yield can refill it for ever.
      if (++slices % SLICES_PER_PARK == 0) {
        LockSupport.parkNanos(run, 1);
      } else {
        Thread.yield();
      }
    }
    startSlice(System.nanoTime());
  }

  private void startSlice(long now) {
    sliceStart = now;
    stride = 1;
    untilClockRead = 1;
  }

  /** Returns true when called again, and false when the thread is to end. */
  private boolean rest() {
    called = false;
    long patience = run.patience(virtual);
    if (!crew.rest(this, held, patience > 0)) {
      return false;
    }
    long giveUpAt = System.nanoTime() + patience;
    boolean untimed = patience == Settings.UNBOUNDED;
    while (!called) {
      long left = giveUpAt - System.nanoTime();
      if (untimed) {
        LockSupport.park(run);
      } else if (left > 0) {
        LockSupport.parkNanos(run, left);
      } else if (crew.retire(this)) {
        return false;
      } else {
        // A call is on its way. Look again before parking: the crew's lock may have eaten it.
        untimed = true;
      }
      boolean unused = Thread.interrupted();
    }
    return !run.hasEnded();
  }

  void wake() {
    called = true;
    LockSupport.unpark(thread);
  }
}
