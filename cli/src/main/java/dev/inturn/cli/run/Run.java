package dev.inturn.cli.run;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.OutputConfig;
import dev.inturn.cli.config.StreamConfig;
import dev.inturn.cli.job.AbruptEnd;
import dev.inturn.cli.job.Job;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.job.JobObserver;
import dev.inturn.cli.joblog.JobLog;
import dev.inturn.cli.joblog.StoredJob;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Platform;
import dev.inturn.cli.progress.Progress;
import dev.inturn.cli.results.ResultFiles;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.template.TextTemplate;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Warnings;
import dev.inturn.cli.timeline.Timeline;
import dev.inturn.io.OutputGroup;
import dev.inturn.io.Tag;
import java.io.IOException;
import java.io.OutputStream;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/*
 * One thread reads jobs and adds them to an OutputGroup, whose workers each run a process. The main
 * thread waits until the input has ended or the ProcessSupervisor stops the run, and then joins the
 * group. The reader is left behind if it waits for input.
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

  /** What the jobs of a run share. */
  record Parts(
      JobSource source,
      Machines machines,
      StartGate gate,
      ShortageLimit shortage,
      ProcessSupervisor supervisor,
      RunStatus status,
      JobObservers observer,
      @Nullable JobLog log,
      @Nullable ResultFiles results) {
    JobTemplates templates() {
      return source.templates;
    }
  }

  private final Configuration config;
  private final Environment environment;
  private final SignalHandling signals = new SignalHandling();
  private final Warnings warnings = new Warnings();
  private final AbruptEnd abruptEnd = new AbruptEnd();
  private final CountDownLatch noMoreJobs = new CountDownLatch(1);
  private final Platform platform;
  private final StandardStreams streams;
  private final Parts parts;

  /** Connects to the hosts, opens the inputs and reads the job log, but changes nothing yet. */
  public Run(Configuration config, Environment environment)
      throws IOException, InterruptedException {
    this.config = config;
    this.environment = environment;
    platform = Platform.choose(environment, config.failure().signals());
    signals.use(platform);
    ProcessSupervisor supervisor = new ProcessSupervisor(config.failure());
    Machines machines = new Machines(config, platform, environment, warnings);
    if (JobSource.readsStandardInput(config) && Environment.isTerminal(0)) {
      // At once, since a header is read before the run has begun.
      platform
          .output(2)
          .write(
              Bytes.toArray(
                  CommandError.line(
                      "reading from the terminal; end the input with Ctrl-D, or give inputs after :::")));
    }
    JobSource source =
        new JobSource(config, environment, machines.slots, supervisor::isStopping, warnings);
    JobTemplates templates = source.templates;
    RunStatus status = new RunStatus(config, supervisor, abruptEnd, source::total);
    streams = new StandardStreams(platform, status);
    JobLog log =
        config.log().file() == null
            ? null
            : new JobLog(
                config,
                templates.command,
                templates.commands.asGnuParallelLogs(),
                abruptEnd,
                warnings);
    if (log != null && config.retriesFailures()) {
      source.retry(log.failedCommands());
    }
    boolean toFiles = templates.results != null || config.output().printsFileNames();
    StartGate gate = new StartGate(config.jobs(), machines.hosts, supervisor, warnings);
    parts =
        new Parts(
            source,
            machines,
            gate,
            new ShortageLimit(machines.slots, supervisor::running, warnings),
            supervisor,
            status,
            new JobObservers(status),
            log,
            toFiles ? new ResultFiles(templates.results, config.output().temporary()) : null);
    supervisor.onStop(
        () -> {
          gate.wakeAll();
          noMoreJobs.countDown();
        });
  }

  /** Runs the jobs, and ends the process. */
  public void execute() throws IOException, InterruptedException {
    if (config.output().dryRun()) {
      printCommands();
    } else {
      runJobs();
    }
    parts.machines().close();
    for (String message : parts.status().lastWords(parts.templates().command.program() != null)) {
      streams.say(message, streams.stderr);
    }
    signals.exit(parts.status().status());
  }

  private boolean isDoneBefore(Job job) {
    return parts.log() != null
        ? parts.log().isDone(job)
        : config.log().skips() && parts.results() != null && parts.results().isDone(job);
  }

  private void droppedByPerl() {
    parts.observer().skipped();
    parts.status().skipped();
  }

  private void printCommands() throws IOException {
    warnings.printWith(message -> streams.say(message, streams.stderr));
    JobSource source = parts.source();
    JobTemplates templates = parts.templates();
    for (Job job = source.next(this::droppedByPerl);
        job != null && !parts.supervisor().isStopping();
        job = source.next(this::droppedByPerl)) {
      if (!isDoneBefore(job)) {
        job.slot = (int) ((job.position - 1) % parts.machines().slots) + 1;
        PlaceholderValues values = job.binding.inSlot(job.slot);
        if (config.gnu() && templates.tag != null) {
          streams.stdout.write(TerminalText.tag(1, templates.tag, job));
        }
        String text =
            config.gnu() ? templates.command.text(values) : templates.command.standalone(values);
        streams.stdout.write(Bytes.toArray(TerminalText.on(1, text) + "\n"));
      }
      job.releaseInput();
      if (parts.supervisor().isStopping()) {
        parts.status().dropped();
      }
    }
    parts.status().inputEnded();
  }

  private void runJobs() throws InterruptedException {
    OutputConfig.Display display = config.output().display();
    Progress progress =
        display.counts()
            ? new Progress(
                display, environment.get("TERM", "dumb"), platform::terminalRows, streams.stderr)
            : null;
    OutputStream stdout = progress == null ? streams.stdout : progress.share(1, streams.stdout);
    OutputStream stderr = progress == null ? streams.stderr : progress.share(2, streams.stderr);
    addObservers(stdout, stderr);
    warnings.printWith(message -> streams.say(message, stderr));
    signals.protect(
        parts.supervisor(), parts.status(), streams, progress == null ? () -> {} : show(progress));
    DaemonThreads.onShortage(parts.shortage()::lower);
    if (config.stream() != null && JobSource.readsStandardInput(config)) {
      platform.widenInput();
    }

    // Reading far ahead tells the total of a list that comes through a pipe.
    // Under --round-robin the reader goes on while every slot is taken.
    StreamConfig stream = config.stream();
    long ahead =
        stream != null ? (stream.roundRobin() ? 2 : 1) : display.counts() ? MOST_ROOM : READ_AHEAD;
    Semaphore room = new Semaphore((int) Math.min(parts.machines().slots + ahead - 1, MOST_ROOM));
    JobRunner runner =
        new JobRunner(config, parts, new Launches(config, parts.templates(), environment), stderr);
    OutputGroup.Builder printing =
        OutputSetup.builder(config, parts.machines().slots, parts.shortage().limiter);
    try (OutputGroup<InterruptedException> group = printing.stdout(stdout).stderr(stderr).open()) {
      DaemonThreads.start(() -> feed(group, runner, room));
      noMoreJobs.await();
      group.join();
    } catch (RuntimeException | Error e) {
      parts.status().fault(CommandError.of(e));
    }
    parts.observer().close();
    if (parts.log() != null) {
      parts.log().store().finish(parts.status().isComplete() && !streams.isLost());
    }
  }

  private void addObservers(OutputStream stdout, OutputStream stderr) {
    if (config.output().timeline() != null) {
      parts.observer().add(new Timeline(config.output().timeline()));
    }
    if (parts.results() != null) {
      parts.observer().add(parts.results());
    }
    if (parts.log() != null) {
      parts.log().open(stdout, stderr);
      parts.observer().add(parts.log());
      parts.observer().add(parts.log().store());
    }
  }

  /** Returns what takes the display off the screen for now. */
  private Runnable show(Progress progress) {
    parts.observer().add(progress.board());
    parts.observer().add(progress);
    DaemonThreads.start(progress::animate);
    DaemonThreads.start(() -> progress.board().counted(parts.source().count()));
    return progress::hide;
  }

  private void feed(OutputGroup<InterruptedException> group, JobRunner runner, Semaphore room) {
    JobObserver observer = parts.observer();
    int batch = config.stream() != null ? 1 : READ_AHEAD / 2;
    long added = 0;
    try {
      while (!parts.supervisor().isStopping()) {
        Job job = parts.source().next(this::droppedByPerl);
        if (job == null) {
          parts.status().inputEnded();
          observer.inputEnded();
          break;
        } else if (isDoneBefore(job)) {
          job.releaseInput();
          observer.skipped();
          continue;
        }
        StoredJob stored = parts.log() == null ? null : parts.log().stored(job);
        observer.queued(job);
        if (stored == null) {
          runner.queued(job);
        }
        group.add(
            tag(job),
            (out, err) -> {
              attempt(() -> runner.attempt(job, stored, out, err));
              room.release();
            },
            () -> delivered(job));
        // In batches, so that the reader is not woken for every job.
        if (++added % batch == 0) {
          room.acquire(batch);
        }
      }
    } catch (Throwable t) {
      parts.status().inputFault(CommandError.of(t));
    } finally {
      noMoreJobs.countDown();
    }
  }

  /** If the group fails, the main thread must hear of it: the reader may be waiting for room. */
  private void attempt(Runnable attempt) {
    try {
      attempt.run();
    } catch (JobRunner.Again again) {
      throw again;
    } catch (RuntimeException | Error e) {
      parts.status().fault(CommandError.of(e));
    } finally {
      if (Thread.currentThread().isInterrupted()) {
        noMoreJobs.countDown();
      }
    }
  }

  private Tag tag(Job job) {
    TextTemplate template = parts.templates().tag;
    return template == null
        ? Tag.NONE
        : Tag.ofBytes(
            () -> TerminalText.tag(1, template, job), () -> TerminalText.tag(2, template, job));
  }

  /** Later output waits meanwhile, so at most one job is ever printed and not yet recorded. */
  private void delivered(Job job) throws InterruptedException {
    JobEnd ending = job.ending;
    if (ending != null && !streams.isLost()) {
      parts.observer().delivered(job, ending);
      if ((parts.log() != null || parts.templates().results != null)
          && abruptEnd.awaitBelief(job, ending)) {
        parts.observer().recorded(job, ending);
      }
    }
  }
}
