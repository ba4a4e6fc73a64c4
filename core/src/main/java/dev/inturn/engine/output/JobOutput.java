package dev.inturn.engine.output;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import dev.inturn.engine.scope.BlockedScope;
import dev.inturn.engine.scope.Scope;
import dev.inturn.engine.spool.Spool;
import dev.inturn.engine.spool.SpoolSpace;
import dev.inturn.engine.state.Failures;
import dev.inturn.engine.state.RunState;
import dev.inturn.engine.text.Channel;
import java.io.InterruptedIOException;
import java.io.UncheckedIOException;
import java.util.concurrent.CancellationException;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One job's output, from its first byte to its turn. The package's note explains a write. */
final class JobOutput implements JobStream.Target {
  /** What the jobs of one group share. */
  record Shared(
      OutputOptions options,
      boolean inInputOrder,
      RunState state,
      OutputLocks locks,
      Destinations destinations,
      SpoolSpace space,
      WriteTurn<JobOutput> turn,
      PausedWriters paused) {}

  /** How much a cancelled job may still print before it is stopped, as a pipe would take. */
  private static final int MOST_DROPPED = 64 << 10;

  private static final long TAKEN = 0;

  private final Shared group;
  private final JobWriter writer;
  private final ReentrantLock lock = new ReentrantLock();

  /** Set before the job starts. */
  long index;

  @GuardedBy("lock")
  private @Nullable Spool held;

  @GuardedBy("lock")
  private @Nullable Spool heldStderr;

  @GuardedBy("lock")
  private boolean live;

  @GuardedBy("lock")
  private boolean returned;

  @GuardedBy("lock")
  private long dropped;

  JobOutput(Shared group, Label tag) {
    this.group = group;
    this.writer = new JobWriter(tag);
    this.live = group.options().passThrough;
  }

  @Override
  public boolean isWanted() {
    return group.state().wants(index);
  }

  /** Whether a job's output is held until it ends, unless there is no room for it. */
  private boolean isHeldWhole() {
    return group.options().wholeJobs || !group.inInputOrder();
  }

  void dropEarlierAttempt() {
    group.locks().lock(lock, null);
    try {
      if (held != null) {
        held.clear();
      }
      if (heldStderr != null) {
        heldStderr.clear();
      }
    } finally {
      lock.unlock();
    }
  }

  void endAttempt(JobStream stdout, JobStream stderr) {
    group.locks().lock(lock, null);
    try {
      stdout.expired = true;
      stderr.expired = true;
      returned = true;
      if (!group.inInputOrder() && group.turn().isHeldBy(this)) {
        // Jobs that finished earlier wait to write, and have their turn before this one.
        if (live) {
          drainAll(this::isWanted);
          group.destinations().flush(null);
          live = false;
        }
        group.turn().pass();
        group.paused().wake(false);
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
  }

  @Override
  public void write(JobStream from, byte[] bytes, int offset, int length) {
    boolean woken = false;
    for (int done = 0; done < length; ) {
      int piece = Math.min(length - done, Spool.LARGEST_WRITE);
      long needs;
      group.locks().lock(lock, from.owner);
      try {
        needs = tryWrite(from, bytes, offset + done, piece);
      } finally {
        lock.unlock();
        if (woken) {
          group.paused().wake(false);
        }
      }
      woken = needs != TAKEN;
      if (woken) {
        pause(from, needs);
      } else {
        done += piece;
      }
    }
  }

  /** Returns {@link #TAKEN}, or else how much free memory the write needs. */
  @GuardedBy("lock")
  private long tryWrite(JobStream from, byte[] bytes, int offset, int length) {
    if (from.expired || !isWanted()) {
      refuse(from, length);
      return TAKEN;
    }
    Channel channel = from.channel;
    boolean deferred = group.options().stderrLast && channel == Channel.STDERR;
    if (!live && !isHeldWhole() && group.turn().isHeldBy(this)) {
      goLive(from.owner);
    }
    if (deferred || !live) {
      Spool spool = spool(deferred);
      Spool other = deferred ? held : heldStderr;
      long allowance = group.options().jobBudget - (other == null ? 0 : other.memory());
      if (spool.add(channel, bytes, offset, length, allowance)) {
        return TAKEN;
      } else if (!group.turn().tryTake(this)) {
        long needs = Spool.memoryFor(length);
        return needs <= allowance - spool.memory() ? needs : PausedWriters.ONLY_THE_TURN;
      }
      // The job's other threads may be paused.
      group.paused().wake(false);
      if (deferred || group.options().lastAttemptOnly) {
        spool.overdraw(channel, bytes, offset, length);
        return TAKEN;
      }
      goLive(from.owner);
    }
    // A cancel may have cut going live short, and these bytes would then follow a hole.
    if (isWanted()) {
      Destinations.Step step =
          buffer -> {
            writer.write(buffer, channel, bytes, offset, length);
            buffer.flush();
          };
      group.destinations().write(from.owner, step);
    }
    return TAKEN;
  }

  /** Drops the bytes of a cancelled job, and throws for one that has returned or goes on and on. */
  @GuardedBy("lock")
  private void refuse(JobStream from, int length) {
    if (from.expired) {
      IllegalStateException late =
          new IllegalStateException("job " + index + " wrote to its stream after it had returned");
      if (isWanted()) {
        group.state().fail(late, Failures.NO_INPUT);
      }
      throw late;
    } else if (dropped > MOST_DROPPED) {
      throw new CancellationException("the job was cancelled, and goes on printing");
    }
    dropped += length;
  }

  @GuardedBy("lock")
  private Spool spool(boolean deferred) {
    if (deferred) {
      heldStderr = heldStderr == null ? new Spool(group.space()) : heldStderr;
      return heldStderr;
    }
    held = held == null ? new Spool(group.space()) : held;
    return held;
  }

  /** Writes what was held. That is also done for the job whose failure has ended the run. */
  @GuardedBy("lock")
  private void goLive(@Nullable Scope owner) {
    drain(held, owner, () -> isWanted() || group.state().failures.failedJob() == index);
    live = true;
  }

  /** Waits for room. The thread is also woken when its job ends or is cancelled. */
  private void pause(JobStream from, long needs) {
    try {
      BlockedScope.paused(group.state().nesting, from.owner)
          .closeAfter(() -> group.paused().await(this, needs, () -> from.expired || !isWanted()));
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      if (isWanted()) {
        group.paused().wake(false);
        throw new UncheckedIOException(
            new InterruptedIOException("interrupted while output was paused"));
      }
    }
  }

  /**
   * Writes what was held for a job that has just been passed the turn. Returns whether an attempt
   * at it has ended.
   */
  boolean becomeHead() {
    lock.lock();
    try {
      if (!isHeldWhole()) {
        goLive(null);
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

  @GuardedBy("lock")
  private void drainAll(BooleanSupplier wanted) {
    drain(held, null, wanted);
    drain(heldStderr, null, wanted);
  }

  private void drain(@Nullable Spool spool, @Nullable Scope owner, BooleanSupplier wanted) {
    Channel.Writer buffered =
        (channel, bytes, offset, length) ->
            group
                .destinations()
                .write(owner, to -> writer.write(to, channel, bytes, offset, length));
    try {
      if (spool != null && wanted.getAsBoolean()) {
        spool.drain(buffered, wanted);
      }
    } catch (UncheckedIOException unreadable) {
      group.state().fail(unreadable, Failures.NO_INPUT);
    }
  }
}
