package dev.inturn.io;

import dev.inturn.Action;
import dev.inturn.engine.Failures;
import dev.inturn.engine.Loan;
import dev.inturn.engine.SequenceRun;
import dev.inturn.engine.Settings;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/*
 * Design note.
 *
 * A group is a sequencer whose handler writes the rest of a finished job's output and passes the
 * Floor on. Each job has a JobOutput with a lock of its own, so jobs that are held do not contend.
 * Under that lock a write takes the first way that is open:
 *
 *   dropped    the job is cancelled
 *   live       the job has the floor, and what it held has been written
 *   held       in its Spool: in memory within the budgets, else in the spill file
 *   forced     there is no room but the job has the floor, or can take it: it goes live, or
 *              overdraws the budget where the options forbid that. So one job can always proceed.
 *   paused     without the lock, until the floor moves
 *
 * Held output is written under the same lock, by the handler or by the job itself, whichever comes
 * first. So the switch to live loses no race, and a head cannot outrun a slow destination.
 *
 * Locks are taken in the order JobOutput, Destinations, and then Floor, SpillFile or the engine's.
 * A nested group's locks come before all of these. Every wait of a job is a Loan, since the job
 * that it waits for may need its permits or its slot.
 */

/** The life of one output group. */
final class OutputRun {
  final boolean inInputOrder;
  final boolean stderrLast;
  final boolean wholeJobs;
  final boolean lastAttemptOnly;
  final boolean passThrough;
  final boolean capture;
  final Destinations destinations;
  final JobStream blankStdout;
  final JobStream blankStderr;
  final Store store;
  final Floor floor;

  /** Paused threads that are not a job's own, and that must learn of its end. */
  final AtomicInteger pausedHelpers = new AtomicInteger();

  private final SequenceRun run;
  private final boolean retries;
  private final AtomicBoolean closed = new AtomicBoolean();
  private final ReentrantLock lastWords = new ReentrantLock();

  /** Where a failure ends the run before its turn, the jobs that have not had theirs. */
  private final @Nullable Map<Long, JobOutput> awaitingTurn;

  OutputRun(Settings settings, Options options) {
    inInputOrder = !settings.completionOrder;
    stderrLast = options.stderrLast;
    wholeJobs = options.wholeJobs || !inInputOrder;
    lastAttemptOnly = options.lastAttemptOnly;
    passThrough = options.passThrough;
    capture = options.capture;
    retries = settings.retry != null;
    awaitingTurn = settings.policy == Settings.Policy.FAIL_FAST ? new ConcurrentHashMap<>() : null;
    destinations = new Destinations(options, this::fail);
    blankStdout = new JobStream(Channel.STDOUT, destinations.charset(Channel.STDOUT));
    blankStderr = new JobStream(Channel.STDERR, destinations.charset(Channel.STDERR));
    store = new Store(options);
    floor = new Floor(inInputOrder);
    run = SequenceRun.open(settings, floor::announceChange);
    if (capture) {
      Capture.begin();
    }
  }

  void add(Tag tag, OutputJob<?> job, @Nullable Action<?> written) throws InterruptedException {
    JobOutput output = new JobOutput(this, tag);
    SequenceRun.Submission<JobOutput> submission =
        new SequenceRun.Submission<>(
            () -> {
              output.attempt(job);
              return output;
            },
            finished -> takeTurn(finished, written)) {
          @Override
          protected void added(long index) {
            output.index = index;
            floor.join(output);
            if (awaitingTurn != null) {
              awaitingTurn.put(index, output);
            }
          }

          @Override
          protected void failed() throws Exception {
            takeTurn(output, null);
          }
        };
    try {
      run.submit(submission, false, null);
    } catch (Throwable t) {
      if (run.hasEnded() && !run.isOwnThread()) {
        writeLastWords();
      }
      throw t;
    }
  }

  private void takeTurn(JobOutput output, @Nullable Action<?> written) throws Exception {
    floor.take(output);
    output.finish(() -> !run.hasEnded());
    if (run.hasEnded()) {
      return;
    }
    if (awaitingTurn != null) {
      awaitingTurn.remove(output.index);
    }
    if (written != null) {
      destinations.flush();
      if (run.hasEnded()) {
        return;
      }
      written.run();
    }
    JobOutput next = floor.pass();
    // If the next turn follows at once, short jobs share a write.
    if (next == null || !next.becomeHead() || retries || !next.isWanted()) {
      destinations.flush();
    }
  }

  /** Writes what must come out before the run's exception, also of a job that had no turn. */
  private void writeLastWords() {
    lastWords.lock();
    try {
      JobOutput failed = awaitingTurn == null ? null : awaitingTurn.remove(run.failedIndex());
      if (failed != null) {
        failed.finish(() -> true);
      }
      destinations.flush();
    } finally {
      lastWords.unlock();
    }
  }

  boolean wants(long index) {
    return run.wants(index);
  }

  /** Whether this job's failure has ended the run, so that its output is still due. */
  boolean wasEndedBy(long index) {
    return run.failedIndex() == index;
  }

  void fail(Throwable failure) {
    run.fail(failure, Failures.NO_INPUT);
  }

  Loan lendSlotOf(long index) {
    return run.lendSlotOf(index);
  }

  /** Called when an attempt has ended, whose threads may be paused in a write. */
  void helpersMayWait() {
    if (pausedHelpers.get() > 0) {
      floor.announceChange();
    }
  }

  void join() throws InterruptedException {
    try {
      run.join();
    } finally {
      windUp();
    }
  }

  void cancel() {
    run.cancel();
  }

  void close() {
    try {
      run.close();
    } finally {
      windUp();
      if (capture && !closed.getAndSet(true)) {
        Capture.end();
      }
    }
  }

  private void windUp() {
    if (!run.isOwnThread()) {
      writeLastWords();
      store.close();
    }
  }
}
