package dev.inturn.cli.run;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.SshLogin;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.job.JobObserver;
import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.text.CommandError;
import java.io.IOException;
import java.io.PrintStream;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/**
 * Takes a job from its start to its end: it waits for the gate, holds a slot, and decides on
 * further attempts.
 */
final class JobRunner {
  /** Asks the library for another attempt. */
  static final class Again extends RuntimeException {
    private static final long serialVersionUID = 1;

    Again() {
      super(null, null, false, false);
    }
  }

  private final Configuration config;
  private final Attempts attempts;
  private final StartGate gate;
  private final ProcessSupervisor supervisor;
  private final RunStatus status;
  private final JobObserver observer;

  /** Guarded by itself. */
  private final BitSet slots = new BitSet();

  JobRunner(
      Configuration config,
      Attempts attempts,
      StartGate gate,
      ProcessSupervisor supervisor,
      RunStatus status,
      JobObserver observer) {
    this.config = config;
    this.attempts = attempts;
    this.gate = gate;
    this.supervisor = supervisor;
    this.status = status;
    this.observer = observer;
  }

  /** Hears of each job, in order. */
  void queued(TrackedJob tracked) {
    CommandJob job = tracked.state.job();
    observer.queued(job);
    if (tracked.stored == null) {
      attempts.queued(job);
      gate.queued(job);
    }
  }

  /**
   * Makes one attempt on the calling thread, and throws {@link Again} if there is to be another.
   */
  void attempt(TrackedJob tracked, PrintStream out, PrintStream err) {
    CommandJob job = tracked.state.job();
    EndedJob ended = null;
    try {
      ended = tracked.stored == null ? run(tracked, out, err) : replay(tracked, out, err);
    } catch (CommandError e) {
      status.fault(e);
    } catch (IOException e) {
      status.fault(new CommandError("cannot run job " + job.number(), e));
    }
    if (ended != null && tracked.stored == null && runsAgain(tracked, ended.end())) {
      throw new Again();
    }
    job.releaseInput();
    if (tracked.state instanceof StartedJob started) {
      finish(
          tracked,
          ended != null ? ended : started.ended(SshLogin.LOCAL, 0, JobEnd.of(JobEnd.Cause.STOP)));
    } else {
      status.dropped();
    }
    gate.ended(job);
  }

  /** Returns null if the run stops first. */
  private @Nullable EndedJob run(TrackedJob tracked, PrintStream out, PrintStream err)
      throws IOException {
    String host = gate.await(tracked.state.job(), tracked.state instanceof StartedJob);
    if (host == null) {
      return null;
    }
    try {
      return attempts.run(begin(tracked), host, null, out, err);
    } finally {
      gate.release(tracked.state.job(), host);
    }
  }

  private @Nullable EndedJob replay(TrackedJob tracked, PrintStream out, PrintStream err)
      throws IOException {
    return supervisor.isStopping()
        ? null
        : attempts.run(begin(tracked), SshLogin.LOCAL, tracked.stored, out, err);
  }

  private StartedJob begin(TrackedJob tracked) {
    if (tracked.state instanceof StartedJob started) {
      return started;
    }
    int slot;
    synchronized (slots) {
      slot = slots.nextClearBit(1);
      slots.set(slot);
    }
    StartedJob started = new StartedJob(tracked.state.job(), slot, System.nanoTime());
    tracked.state = started;
    observer.started(started);
    return started;
  }

  private boolean runsAgain(TrackedJob tracked, JobEnd end) {
    return switch (end.cause()) {
      case AGAIN -> true;
      // The next attempt will not start, and the output of this one is dropped.
      case STOP -> config.dropsStoppedJobs();
      case NO_START -> false;
      case ITSELF, TIME_OUT ->
          end.failed()
              && ++tracked.failedAttempts < config.failure().attempts()
              && !supervisor.isStopping();
    };
  }

  private void finish(TrackedJob tracked, EndedJob ended) {
    tracked.state = ended;
    status.ended(ended);
    observer.ended(ended);
    synchronized (slots) {
      slots.clear(ended.start().slot());
    }
  }
}
