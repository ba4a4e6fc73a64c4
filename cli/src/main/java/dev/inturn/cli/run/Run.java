package dev.inturn.cli.run;

import dev.inturn.cli.job.Job;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.joblog.JobLog;
import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.HaltRule;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Platform;
import dev.inturn.cli.process.Signals;
import dev.inturn.cli.process.Spawner;
import dev.inturn.cli.progress.Progress;
import dev.inturn.cli.slurm.Slurm;
import dev.inturn.cli.template.Commands;
import dev.inturn.cli.template.TextTemplate;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.timeline.Timeline;
import dev.inturn.io.OutputGroup;
import dev.inturn.io.Tag;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;

/*
 * One thread reads jobs and adds them to an OutputGroup, whose workers each run a process. The main
 * thread waits until the input has ended or the ProcessSupervisor stops the run, and then joins the group.
 * The reader is left behind if it waits for input.
 *
 * The group is never cancelled, because what the jobs have printed must still come out. To stop,
 * the ProcessSupervisor ends the processes, and jobs that have not started return at once.
 */

/** One run of the command. */
public final class Run {
  /** How many jobs are read beyond the running ones. The window bounds the finished ones. */
  private static final int READ_AHEAD = 64;

  /** Well below a semaphore's maximum, since jobs give back room before their batch takes it. */
  private static final int MOST_ROOM = 1 << 30;

  /** After a signal, how long a reader of the output may take nothing before it is given up on. */
  private static final Duration LONGEST_STALL = Duration.ofSeconds(3);

  private final CommandLine line;
  private final String terminalType;
  private final Platform platform;
  private final Spawner spawner;
  private final SlotCount load;
  private final ProcessSupervisor supervisor;
  private final RunStatus runStatus;
  private final StandardStreams outputs;
  private final JobObservers observers;
  private final OutputGroup.Builder printing;
  private final JobSource work;
  private final CountDownLatch noMoreJobs = new CountDownLatch(1);
  private final AtomicInteger signals = new AtomicInteger();

  /** Checks every option and opens the inputs, but changes nothing yet. */
  public Run(CommandLine line, Environment environment) {
    this.line = line;
    platform = Platform.choose(environment);
    Slurm slurm = line.has(Option.SLURM) ? new Slurm(environment, platform) : null;
    spawner = slurm == null ? platform : slurm;
    int cores = slurm == null ? Runtime.getRuntime().availableProcessors() : slurm.tasks();
    load = new SlotCount(line, platform, cores);
    supervisor =
        new ProcessSupervisor(
            SlotCount.duration(line, Option.TIMEOUT),
            () -> {
              load.hurry();
              noMoreJobs.countDown();
            });
    OptionValue halt = line.value(Option.HALT);
    runStatus = new RunStatus(halt == null ? HaltRule.NEVER : HaltRule.of(halt), supervisor);
    outputs = new StandardStreams(platform, runStatus);
    observers = new JobObservers(runStatus);
    printing = OutputSetup.builder(line, environment, load.jobs);
    line.require(Option.RESUME, Option.JOBLOG);
    line.require(Option.RESUME_FAILED, Option.JOBLOG);
    work = new JobSource(line, environment, load.slots);
    terminalType = environment.get("TERM", "dumb");
  }

  /** Runs the jobs, and ends the process. */
  public void execute() throws IOException, InterruptedException {
    if (line.has(Option.DRY_RUN)) {
      printCommands();
    } else {
      runJobs();
    }
    for (String message : runStatus.lastWords(work.command.program() != null)) {
      outputs.say(message);
    }
    platform.exit(runStatus.status());
  }

  private Predicate<Job> doneBefore(JobLog log) {
    return log.resume(line, job -> Commands.asGnuParallelLogs(line, work.placeholders, job));
  }

  private void printCommands() throws IOException {
    OptionValue file = line.value(Option.JOBLOG);
    Predicate<Job> done = file == null ? _ -> false : doneBefore(new JobLog(file, work.command));
    for (Job job = work.next(); job != null && !supervisor.isStopping(); job = work.next()) {
      if (!done.test(job)) {
        int slot = (int) ((job.binding.sequence() - 1) % load.slots) + 1;
        String text = work.command.standalone(job.binding.inSlot(slot));
        outputs.stdout.write(Bytes.toArray(TerminalText.on(1, text) + "\n"));
      }
      if (supervisor.isStopping()) {
        runStatus.dropped();
      }
    }
    runStatus.inputEnded();
  }

  private void runJobs() throws IOException, InterruptedException {
    OptionValue file = line.value(Option.JOBLOG);
    JobLog log = file == null ? null : new JobLog(file, work.command);
    Predicate<Job> done = log == null ? _ -> false : doneBefore(log);
    OptionValue picture = line.value(Option.TIMELINE);
    if (picture != null) {
      observers.add(new Timeline(picture));
    }
    boolean shows = line.has(Option.BAR) || line.has(Option.ETA) || line.has(Option.PROGRESS);
    Progress progress =
        shows ? new Progress(line, terminalType, platform::terminalRows, outputs.stderr) : null;
    OutputStream stdout = progress == null ? outputs.stdout : progress.share(1, outputs.stdout);
    OutputStream stderr = progress == null ? outputs.stderr : progress.share(2, outputs.stderr);
    printing.stdout(stdout).stderr(stderr);
    if (log != null) {
      observers.add(log.open(stdout, stderr));
    }
    if (load.warning != null) {
      outputs.say(load.warning);
    }
    Runnable hide = progress == null ? () -> {} : show(progress);
    Signals.onTermination(this::onSignal);
    platform.onSuspend(
        stopSelf ->
            supervisor.suspend(
                () -> {
                  hide.run();
                  stopSelf.run();
                }));
    // Reading far ahead tells the total of a list that comes through a pipe.
    long ahead = work.isPiped() ? 1 : shows ? MOST_ROOM : READ_AHEAD;
    Semaphore room = new Semaphore((int) Math.min(load.slots + ahead - 1, MOST_ROOM));
    try (OutputGroup<RuntimeException> group = printing.open()) {
      DaemonThreads.start(() -> feed(group, done, room));
      noMoreJobs.await();
      group.join();
    } catch (RuntimeException | Error e) {
      runStatus.fault(CommandError.of(e));
    }
    observers.close();
  }

  /** Returns what takes the display off the screen for now. */
  private Runnable show(Progress progress) {
    observers.add(progress.board());
    observers.add(progress);
    DaemonThreads.start(progress::animate);
    DaemonThreads.start(() -> progress.board().counted(work.count()));
    return progress::hide;
  }

  private void feed(OutputGroup<RuntimeException> group, Predicate<Job> done, Semaphore room) {
    JobRunner runner = new JobRunner(line, work.command, spawner, supervisor, runStatus, observers);
    int batch = work.isPiped() ? 1 : READ_AHEAD / 2;
    long added = 0;
    try {
      while (!supervisor.isStopping()) {
        Job job = work.next();
        if (job == null) {
          runStatus.inputEnded();
          observers.inputEnded();
          break;
        } else if (done.test(job)) {
          observers.skipped();
          continue;
        }
        observers.queued(job);
        runner.queued(job);
        group.add(
            tag(job),
            (out, err) -> {
              attempt(runner, job, out, err);
              room.release();
            },
            () -> delivered(job));
        // In batches, so that the reader is not woken for every job.
        if (++added % batch == 0) {
          room.acquire(batch);
        }
      }
    } catch (Throwable t) {
      runStatus.inputFault(CommandError.of(t));
    } finally {
      noMoreJobs.countDown();
    }
  }

  /** If the group fails, the main thread must hear of it: the reader may be waiting for room. */
  private void attempt(JobRunner runner, Job job, PrintStream out, PrintStream err) {
    try {
      runner.attempt(job, out, err);
    } catch (JobRunner.Again again) {
      throw again;
    } catch (RuntimeException | Error e) {
      runStatus.fault(CommandError.of(e));
    } finally {
      if (Thread.currentThread().isInterrupted()) {
        noMoreJobs.countDown();
      }
    }
  }

  private Tag tag(Job job) {
    TextTemplate template = work.tag;
    return template == null
        ? Tag.NONE
        : Tag.ofBytes(
            () -> TerminalText.tag(1, template, job), () -> TerminalText.tag(2, template, job));
  }

  private void delivered(Job job) {
    JobEnd ending = job.ending;
    if (ending != null && !outputs.isLost()) {
      observers.delivered(job, ending);
    }
  }

  /** A second signal, or a reader that takes no output, ends the run without more ado. */
  private void onSignal(int number) {
    runStatus.signalled(number);
    try {
      if (signals.getAndIncrement() > 0) {
        supervisor.killAll();
        Thread.sleep(LONGEST_STALL.dividedBy(10));
      } else {
        outputs.awaitStall(LONGEST_STALL);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    platform.exit(runStatus.status());
  }
}
