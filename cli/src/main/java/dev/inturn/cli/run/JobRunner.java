package dev.inturn.cli.run;

import dev.inturn.cli.job.Job;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.job.JobObserver;
import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.process.CannotRun;
import dev.inturn.cli.process.Child;
import dev.inturn.cli.process.Exit;
import dev.inturn.cli.process.Spawner;
import dev.inturn.cli.template.Command;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.text.BulkOutput;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import java.io.IOException;
import java.io.PrintStream;
import java.util.BitSet;

/** Runs one attempt at a job, on the calling thread. */
final class JobRunner {
  /** Asks the library for another attempt. */
  static final class Again extends RuntimeException {
    private static final long serialVersionUID = 1;

    Again() {
      super(null, null, false, false);
    }
  }

  private final Command command;
  private final Spawner spawner;
  private final ProcessSupervisor supervisor;
  private final RunStatus runStatus;
  private final JobObserver observer;
  private final int attempts;
  private final boolean verbose;

  /** Guarded by itself. */
  private final BitSet slots = new BitSet();

  /** If the program of all jobs is missing, the first job says so for the rest. */
  private volatile long first;

  JobRunner(
      CommandLine line,
      Command command,
      Spawner spawner,
      ProcessSupervisor supervisor,
      RunStatus runStatus,
      JobObserver observer) {
    this.command = command;
    this.spawner = spawner;
    this.supervisor = supervisor;
    this.runStatus = runStatus;
    this.observer = observer;
    this.attempts = SlotCount.attempts(line);
    this.verbose = line.has(Option.VERBOSE);
  }

  void queued(Job job) {
    first = first == 0 ? job.binding.sequence() : first;
  }

  /** Throws {@link Again} if the job is to be tried again. */
  void attempt(Job job, PrintStream out, PrintStream err) {
    if (job.attempts == 0) {
      if (supervisor.isStopping()) {
        runStatus.dropped();
        return;
      }
      job.slot = takeSlot();
      job.startedAt = System.nanoTime();
      observer.started(job);
    }
    job.attempts++;
    JobEnd ending = execute(job, out, err);
    boolean worthRetrying = ending.failed() && ending.cause() != JobEnd.Cause.NO_START;
    if (worthRetrying && job.attempts < attempts && !supervisor.isStopping()) {
      throw new Again();
    }
    job.input = null;
    job.endedAt = System.nanoTime();
    job.ending = ending;
    runStatus.ended(job, ending);
    observer.ended(job);
    synchronized (slots) {
      slots.clear(job.slot);
    }
  }

  private int takeSlot() {
    synchronized (slots) {
      int slot = slots.nextClearBit(1);
      slots.set(slot);
      return slot;
    }
  }

  private JobEnd execute(Job job, PrintStream out, PrintStream err) {
    PlaceholderValues binding = job.binding.inSlot(job.slot);
    if (verbose) {
      err.writeBytes(Bytes.toArray(TerminalText.on(2, command.text(binding)) + "\n"));
    }
    job.received = 0;
    try {
      Child child = spawner.start(command.arguments(binding), job.input);
      return supervisor.await(child, new Counting(job, out), err);
    } catch (CannotRun e) {
      if (command.program() == null || !e.isMissing() || job.binding.sequence() == first) {
        err.writeBytes(Bytes.toArray(CommandError.line(e.getMessage())));
      }
      return new JobEnd(JobEnd.Cause.NO_START, e.exit());
    } catch (IOException e) {
      runStatus.fault(new CommandError("cannot run job " + binding.sequence(), e));
      return new JobEnd(JobEnd.Cause.STOP, new Exit(CommandError.STATUS, 0));
    }
  }

  private static final class Counting extends BulkOutput {
    private final Job job;
    private final PrintStream out;

    Counting(Job job, PrintStream out) {
      this.job = job;
      this.out = out;
    }

    @Override
    public void write(byte[] bytes, int offset, int length) {
      job.received += length;
      out.write(bytes, offset, length);
    }
  }
}
