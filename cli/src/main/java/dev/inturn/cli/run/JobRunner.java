package dev.inturn.cli.run;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.job.Job;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.joblog.OutputCopy;
import dev.inturn.cli.joblog.StoredJob;
import dev.inturn.cli.process.CannotRun;
import dev.inturn.cli.process.Child;
import dev.inturn.cli.process.Exit;
import dev.inturn.cli.process.Launch;
import dev.inturn.cli.process.Shortage;
import dev.inturn.cli.remote.HostLost;
import dev.inturn.cli.results.ResultFiles;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** Runs one attempt at a job, on the calling thread. */
final class JobRunner {
  /** Asks the library for another attempt. */
  static final class Again extends RuntimeException {
    private static final long serialVersionUID = 1;

    Again() {
      super(null, null, false, false);
    }
  }

  private static final JobEnd STOPPED =
      new JobEnd(JobEnd.Cause.STOP, new Exit(CommandError.STATUS, 0));

  private final Configuration config;
  private final Run.Parts run;
  private final Launches launches;

  /** Standard error itself, outside the order of the jobs. */
  private final OutputStream stderr;

  /** Guarded by itself. */
  private final BitSet slots = new BitSet();

  /** If the program of all jobs is missing, the first job says so for the rest. */
  private volatile long first;

  JobRunner(Configuration config, Run.Parts run, Launches launches, OutputStream stderr) {
    this.config = config;
    this.run = run;
    this.launches = launches;
    this.stderr = stderr;
  }

  void queued(Job job) {
    first = first == 0 ? job.position : first;
    run.gate().queued(job);
  }

  /**
   * Throws {@link Again} if the job is to be tried again.
   *
   * @param stored what an earlier run has kept of the job, which then is only printed
   */
  void attempt(Job job, @Nullable StoredJob stored, PrintStream out, PrintStream err) {
    JobEnd ending = STOPPED;
    boolean admitted = false;
    try {
      admitted =
          stored != null ? !run.supervisor().isStopping() : run.gate().await(job, job.slot != 0);
      if (admitted) {
        begin(job);
        ending = execute(job, stored, out, err);
      }
    } catch (CommandError e) {
      run.status().fault(e);
    } catch (IOException e) {
      run.status().fault(new CommandError("cannot run job " + job.binding.sequence(), e));
    } finally {
      if (admitted && stored == null) {
        run.gate().release(job);
      }
    }
    if (admitted && stored == null && runsAgain(job, ending)) {
      throw new Again();
    }
    job.releaseInput();
    if (job.slot == 0) {
      run.status().dropped();
    } else {
      finish(job, ending);
    }
  }

  private void begin(Job job) {
    if (job.slot == 0) {
      synchronized (slots) {
        job.slot = slots.nextClearBit(1);
        slots.set(job.slot);
      }
      job.startedAt = System.nanoTime();
      run.observer().started(job);
    }
  }

  private boolean runsAgain(Job job, JobEnd ending) {
    return switch (ending.cause()) {
      case AGAIN -> true;
      // The next attempt will not start, and the output of this one is dropped.
      case STOP -> config.dropsStoppedJobs();
      case NO_START -> false;
      case ITSELF, TIME_OUT ->
          ending.failed()
              && ++job.attempts < config.failure().attempts()
              && !run.supervisor().isStopping();
    };
  }

  private void finish(Job job, JobEnd ending) {
    job.endedAt = System.nanoTime();
    job.ending = ending;
    run.status().ended(job, ending);
    run.observer().ended(job);
    synchronized (slots) {
      slots.clear(job.slot);
    }
  }

  private JobEnd execute(Job job, @Nullable StoredJob stored, PrintStream out, PrintStream err)
      throws IOException {
    OutputCopy copy = run.log() == null ? null : run.log().store().copyOf(job);
    try (JobStreams streams =
        new JobStreams(job, out, err, copy, config.gnu() ? run.templates().tag : null)) {
      announce(job, out, err);
      if (stored != null) {
        return stored.replay(streams.printedOut, streams.printedErr);
      } else if (run.results() == null) {
        return runProcess(job, streams);
      }
      ResultFiles.Open files = run.results().open(job);
      streams.redirect(files);
      JobEnd ending = runProcess(job, streams);
      if (config.output().printsFileNames()) {
        streams.printedOut.write(Bytes.toArray(TerminalText.on(1, files.name()) + "\n"));
      }
      return ending;
    }
  }

  private void announce(Job job, PrintStream out, PrintStream err) throws IOException {
    if (config.output().commandOnError() || config.output().commandOnOutput()) {
      String text = run.templates().command.text(job.binding.inSlot(job.slot));
      if (config.output().commandOnError()) {
        // GNU parallel does not wait for the job's turn.
        (config.gnu() ? stderr : err).write(Bytes.toArray(TerminalText.on(2, text) + "\n"));
      }
      if (config.output().commandOnOutput()) {
        out.writeBytes(Bytes.toArray(TerminalText.on(1, text) + "\n"));
      }
    }
  }

  private JobEnd runProcess(Job job, JobStreams streams) throws IOException {
    Launch launch = launches.of(job);
    if (launch.input() != null) {
      launch.input().watchOutput(job::isPaused);
    }
    while (!run.supervisor().isEnding()) {
      try {
        Child child = run.machines().spawner(job).start(launch);
        JobEnd ending = run.supervisor().await(child, streams.out(), streams.err());
        run.shortage().raise();
        return ending;
      } catch (Shortage refusal) {
        run.shortage().awaitRoom(refusal);
      } catch (CannotRun e) {
        if (run.templates().command.program() == null
            || !e.isMissing()
            || job.position == first
            || run.results() != null) {
          streams.err().write(Bytes.toArray(CommandError.line(e.getMessage())));
        }
        return new JobEnd(JobEnd.Cause.NO_START, e.exit());
      } catch (HostLost e) {
        return lost(e, streams);
      }
    }
    return STOPPED;
  }

  private JobEnd lost(HostLost loss, JobStreams streams) throws IOException {
    if (config.stream() != null && config.stream().roundRobin()) {
      throw new IOException(
          "its host is lost, and --round-robin cannot deal its blocks again", loss);
    } else if (requireNonNull(config.remote()).onceOnEach()) {
      streams.err().write(Bytes.toArray(CommandError.line(String.valueOf(loss.getMessage()))));
      return new JobEnd(JobEnd.Cause.NO_START, new Exit(CommandError.STATUS, 0));
    }
    return new JobEnd(JobEnd.Cause.AGAIN, STOPPED.exit());
  }
}
