package dev.inturn.io;

import dev.inturn.Action;
import dev.inturn.engine.Loan;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One job's output, from its first byte to its turn. See the design note in {@link OutputRun}. */
final class JobOutput {
  /** As much as a pipe takes before it stops a writer that nobody reads. */
  private static final int MOST_DROPPED = 64 << 10;

  private final OutputRun group;
  private final Destinations.Pen pen;
  private final ReentrantLock lock = new ReentrantLock();

  /** Set before the job starts. */
  long index;

  /** The thread of the attempt that is running. */
  private volatile @Nullable Thread runner;

  // All guarded by lock.
  private @Nullable Spool held;
  private @Nullable Spool heldStderr;
  private boolean live;
  private boolean returned;
  private long dropped;

  JobOutput(OutputRun group, Tag tag) {
    this.group = group;
    this.pen = group.destinations.new Pen(tag);
    this.live = group.passThrough;
  }

  boolean isWanted() {
    return group.wants(index);
  }

  void attempt(OutputJob<?> job) throws Exception {
    JobStream stdout = group.blankStdout.copyFor(this);
    JobStream stderr = group.blankStderr.copyFor(this);
    runner = Thread.currentThread();
    if (group.lastAttemptOnly) {
      dropEarlierAttempt();
    }
    if (group.capture) {
      Capture.redirect(new Capture.Streams(stdout, stderr));
    }
    try {
      job.run(stdout, stderr);
    } finally {
      if (group.capture) {
        Capture.redirect(null);
      }
      endAttempt(stdout, stderr);
    }
  }

  private void dropEarlierAttempt() {
    Loan.lock(lock);
    try {
      discard();
    } finally {
      lock.unlock();
    }
  }

  private void endAttempt(JobStream stdout, JobStream stderr) {
    Loan.lock(lock);
    try {
      stdout.expired = true;
      stderr.expired = true;
      runner = null;
      returned = true;
      if (!group.inInputOrder && group.floor.isHeldBy(this)) {
        // Jobs that finished earlier wait for the floor, and have their turn before this one.
        if (live) {
          drainAll(this::isWanted);
          group.destinations.flush();
          live = false;
        }
        group.floor.pass();
      }
      if (held != null) {
        held.seal();
      }
      if (heldStderr != null) {
        heldStderr.seal();
      }
    } finally {
      lock.unlock();
    }
    group.helpersMayWait();
  }

  void write(JobStream from, Channel channel, byte[] bytes, int offset, int length) {
    for (int done = 0; done < length; ) {
      long seen = group.floor.changes();
      int piece = Math.min(length - done, Spool.LARGEST_WRITE);
      Loan.lock(lock);
      boolean taken;
      try {
        taken = tryWrite(from, channel, bytes, offset + done, piece);
      } finally {
        lock.unlock();
      }
      if (taken) {
        done += piece;
      } else {
        pause(from, seen);
      }
    }
  }

  private boolean tryWrite(JobStream from, Channel channel, byte[] bytes, int offset, int length) {
    if (from.expired) {
      IllegalStateException late =
          new IllegalStateException("job " + index + " wrote to its stream after it had returned");
      if (isWanted()) {
        group.fail(late);
      }
      throw late;
    }
    if (!isWanted()) {
      if (dropped > MOST_DROPPED) {
        throw new CancellationException("the job was cancelled, and goes on printing");
      }
      dropped += length;
      return true;
    }
    boolean deferred = group.stderrLast && channel == Channel.STDERR;
    if (!live && !group.wholeJobs && group.floor.isHeldBy(this)) {
      goLive();
    }
    if (deferred || !live) {
      Spool spool = spool(deferred);
      Spool other = deferred ? held : heldStderr;
      long allowance = group.store.jobBudget - (other == null ? 0 : other.memory());
      if (spool.add(channel, bytes, offset, length, allowance)) {
        return true;
      } else if (!group.floor.tryTake(this)) {
        return false;
      } else if (deferred || group.lastAttemptOnly) {
        spool.overdraw(channel, bytes, offset, length);
        return true;
      }
      goLive();
    }
    // A cancel may have cut going live short, and these bytes would then follow a hole.
    if (isWanted()) {
      pen.writeAndFlush(channel, bytes, offset, length);
    }
    return true;
  }

  private Spool spool(boolean deferred) {
    if (deferred) {
      heldStderr = heldStderr == null ? new Spool(group.store) : heldStderr;
      return heldStderr;
    }
    held = held == null ? new Spool(group.store) : held;
    return held;
  }

  private void goLive() {
    drain(held, () -> isWanted() || group.wasEndedBy(index));
    live = true;
  }

  private void pause(JobStream from, long seen) {
    boolean helper = Thread.currentThread() != runner;
    if (helper) {
      group.pausedHelpers.incrementAndGet();
    }
    Action<RuntimeException> wait =
        () -> {
          if (!from.expired) {
            group.floor.awaitChange(seen);
          }
        };
    try {
      Loan.whilePaused().closeAfter(() -> group.lendSlotOf(index).closeAfter(wait));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      if (isWanted()) {
        throw new UncheckedIOException(
            new InterruptedIOException("interrupted while output was paused"));
      }
    } finally {
      if (helper) {
        group.pausedHelpers.decrementAndGet();
      }
    }
  }

  /**
   * Writes what was held for a job that has just been passed the floor. Returns whether an attempt
   * at it has ended.
   */
  boolean becomeHead() {
    lock.lock();
    try {
      if (!group.wholeJobs) {
        goLive();
      }
      return returned;
    } finally {
      lock.unlock();
    }
  }

  /** Writes the rest of a job that has finished. */
  void finish(BooleanSupplier wanted) {
    lock.lock();
    try {
      drainAll(wanted);
    } finally {
      lock.unlock();
    }
  }

  private void drainAll(BooleanSupplier wanted) {
    drain(held, wanted);
    drain(heldStderr, wanted);
  }

  private void drain(@Nullable Spool spool, BooleanSupplier wanted) {
    try {
      if (spool != null && wanted.getAsBoolean()) {
        spool.drain(pen, wanted);
      }
    } catch (UncheckedIOException unreadable) {
      group.fail(unreadable);
    }
  }

  private void discard() {
    if (held != null) {
      held.clear();
    }
    if (heldStderr != null) {
      heldStderr.clear();
    }
  }
}
