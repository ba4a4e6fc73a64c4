package dev.inturn.engine.output;

import dev.inturn.Action;
import dev.inturn.engine.base.Flag;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.push.SequenceRun;
import dev.inturn.engine.push.Submission;
import dev.inturn.engine.scope.Scope;
import dev.inturn.engine.spool.SpoolSpace;
import dev.inturn.engine.state.RunState;
import dev.inturn.engine.text.Capture;
import dev.inturn.engine.text.Channel;
import dev.inturn.io.OutputJob;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/** The life of one output group. */
public final class OutputRun {
  private final OutputOptions options;
  private final boolean retries;
  private final JobStream blankStdout;
  private final JobStream blankStderr;
  private final SequenceRun run;
  private final RunState state;
  private final Destinations destinations;
  private final SpoolSpace space;
  private final WriteTurn<JobOutput> turn;
  private final PausedWriters paused;
  private final JobOutput.Shared shared;
  private final Flag closed = new Flag();
  private final ReentrantLock lastWords = new ReentrantLock();

  /** Where a failure ends the run before its turn, the jobs that have not had theirs. */
  private final @Nullable Map<Long, JobOutput> awaitingTurn;

  public OutputRun(Settings settings, OutputOptions given) {
    settings.refuseHedgeWith("an OutputGroup", "a copy would print everything again");
    options = given.copy();
    retries = settings.retry() != null;
    awaitingTurn =
        settings.policy() == Settings.Policy.FAIL_FAST ? new ConcurrentHashMap<>() : null;
    OutputBuffer buffer = new OutputBuffer(options);
    blankStdout = new JobStream(Channel.STDOUT, buffer.charset(Channel.STDOUT));
    blankStderr = new JobStream(Channel.STDERR, buffer.charset(Channel.STDERR));
    run = new SequenceRun(settings);
    state = run.state;
    OutputLocks locks = new OutputLocks(state);
    destinations = new Destinations(buffer, options.capture, state, locks);
    space = new SpoolSpace(options.memoryBudget, options.spillDirectory, this::roomWasMade);
    turn = new WriteTurn<>(!settings.completionOrder());
    paused = new PausedWriters(turn, space);
    shared =
        new JobOutput.Shared(
            options, !settings.completionOrder(), state, locks, destinations, space, turn, paused);
    run.whenEnded(destinations::interruptWriter);
    if (options.capture) {
      Capture.begin();
    }
  }

  private void roomWasMade(boolean inFile) {
    paused.wake(inFile);
  }

  public void add(Label tag, OutputJob<?> job, @Nullable Action<?> written)
      throws InterruptedException {
    JobOutput output = new JobOutput(shared, tag);
    Submission<JobOutput> submission =
        new Submission<>(() -> attempt(job, output), finished -> takeTurn(finished, written)) {
          @Override
          protected void added(long index) {
            output.index = index;
            turn.join(output);
            if (awaitingTurn != null) {
              awaitingTurn.put(index, output);
            }
          }

          @Override
          protected Object asGiven() {
            return job;
          }

          @Override
          protected void failed() throws Exception {
            takeTurn(output, null);
          }
        };
    try {
      run.submit(submission, false, null);
    } catch (Throwable t) {
      if (state.hasEnded() && !state.nesting.mayBeInside()) {
        writeLastWords();
      }
      throw t;
    }
  }

  private JobOutput attempt(OutputJob<?> job, JobOutput output) throws Exception {
    Scope owner = Scope.current();
    JobStream stdout = blankStdout.copyFor(output, owner);
    JobStream stderr = blankStderr.copyFor(output, owner);
    if (options.lastAttemptOnly) {
      output.dropEarlierAttempt();
    }
    if (options.capture) {
      Capture.redirect(new Capture.Streams(stdout, stderr));
    }
    try {
      job.run(stdout, stderr);
      return output;
    } finally {
      if (options.capture) {
        Capture.redirect(null);
      }
      output.endAttempt(stdout, stderr);
    }
  }

  private void takeTurn(JobOutput output, @Nullable Action<?> written) throws Exception {
    turn.take(output, state::hasEnded);
    output.finish(() -> !state.hasEnded());
    if (state.hasEnded()) {
      return;
    }
    if (awaitingTurn != null) {
      awaitingTurn.remove(output.index);
    }
    if (written != null) {
      destinations.flush(null);
      if (state.hasEnded()) {
        return;
      }
      written.run();
    }
    JobOutput next = turn.pass();
    paused.wake(false);
    // If the next turn follows at once, short jobs share a write.
    if (next == null || !next.becomeHead() || retries || !next.isWanted()) {
      destinations.flush(null);
    }
  }

  /** Writes what must come out before the run's exception, also of a job that had no turn. */
  private void writeLastWords() {
    lastWords.lock();
    try {
      JobOutput failed =
          awaitingTurn == null ? null : awaitingTurn.remove(state.failures.failedJob());
      if (failed != null) {
        failed.finish(() -> true);
      }
      destinations.flush(null);
    } finally {
      lastWords.unlock();
    }
  }

  public void join() throws InterruptedException {
    try {
      run.join();
    } finally {
      windUp();
    }
  }

  public void cancel() {
    run.cancel();
  }

  public void close() {
    try {
      try {
        run.close();
      } finally {
        windUp();
      }
    } finally {
      if (options.capture && !closed.getAndSet(true)) {
        Capture.end();
      }
    }
  }

  /** Frees what the group holds, unless it was closed from inside and jobs are left. */
  private void windUp() {
    if (!state.tasks.isClosed()) {
      return;
    }
    turn.clear();
    try {
      writeLastWords();
    } finally {
      space.close();
      if (awaitingTurn != null) {
        awaitingTurn.clear();
      }
    }
  }
}
