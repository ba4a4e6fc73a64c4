package dev.inturn.cli.run;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.InputConfig;
import dev.inturn.cli.config.OutputConfig;
import dev.inturn.cli.config.Rule;
import dev.inturn.cli.job.AbruptEnd;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Platform;
import dev.inturn.cli.progress.Progress;
import dev.inturn.cli.source.JobSource;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Warnings;
import dev.inturn.cli.timeline.Timeline;
import java.io.IOException;
import java.io.OutputStream;
import org.jspecify.annotations.Nullable;

/**
 * One run of the command. It puts the parts together; the note in {@link Feeder} says how they
 * work.
 */
public final class CommandRun {
  private final Configuration config;
  private final Environment environment;
  private final SignalHandling signals = new SignalHandling();
  private final Warnings warnings = new Warnings();
  private final AbruptEnd abruptEnd = new AbruptEnd();
  private final Platform platform;
  private final ProcessSupervisor supervisor;
  private final Machines machines;
  private final JobSource source;
  private final @Nullable JobTag tag;
  private final RunStatus status;
  private final JobObservers observers;
  private final StandardStreams streams;
  private final RunRecords records;

  /** Connects to the hosts, opens the inputs and reads the job log, but changes nothing yet. */
  public CommandRun(Configuration config, Environment environment) throws InterruptedException {
    this.config = config;
    this.environment = environment;
    platform = Platform.choose(environment, config.failure().signals());
    signals.use(platform);
    supervisor = new ProcessSupervisor(config.failure());
    machines = new Machines(config, platform, environment, warnings, this::sayAtOnce);
    if (config.input().readsStandardInput() && Environment.isTerminal(0)) {
      // At once, since a header is read before the run has begun.
      sayAtOnce("reading from the terminal; end the input with Ctrl-D, or give inputs after :::");
    }
    source = new JobSource(config, environment, machines.slots, supervisor::isStopping, warnings);
    tag = source.templates.tag == null ? null : new JobTag(config, source.templates.tag);
    status = new RunStatus(config, supervisor, abruptEnd, source::total);
    observers = new JobObservers(status);
    streams = new StandardStreams(platform, status);
    records = new RunRecords(config, source.templates, abruptEnd, warnings);
    if (records.log != null && config.input() instanceof InputConfig.FailedCommands) {
      source.retry(records.log.failedCommands());
    }
  }

  /** Prints what cannot wait until the run has begun. */
  private void sayAtOnce(String message) {
    try {
      platform.output(2).write(Bytes.toArray(CommandError.line(message)));
    } catch (IOException e) {
      throw new CommandError("cannot write to standard error", e);
    }
  }

  /** Runs the jobs, and ends the process. */
  public void execute() throws IOException, InterruptedException {
    NewJobs jobs = new NewJobs(source, machines, records, supervisor, status, observers);
    if (config.output().echo().dryRun()) {
      warnings.printWith(message -> streams.say(message, streams.stderr));
      DryRun.print(
          jobs,
          tag,
          config.follows(Rule.DRY_RUN_PRINTS_BARE_COMMANDS),
          machines.slots,
          streams.stdout);
    } else {
      run(jobs);
    }

    for (String message : status.lastWords(source.templates.command.program() != null)) {
      streams.say(message, streams.stderr);
    }
    signals.exit(status.status());
  }

  private void run(NewJobs jobs) throws InterruptedException {
    OutputConfig.Display display = config.output().display();
    Progress progress =
        display.counts()
            ? new Progress(
                display, environment.get("TERM", "dumb"), platform::terminalRows, streams.stderr)
            : null;
    OutputStream stdout = progress == null ? streams.stdout : progress.share(1, streams.stdout);
    OutputStream stderr = progress == null ? streams.stderr : progress.share(2, streams.stderr);
    if (config.output().timeline() != null) {
      observers.add(new Timeline(config.output().timeline()));
    }
    records.open(observers, stdout, stderr);
    warnings.printWith(message -> streams.say(message, stderr));

    ShortageLimit shortage = new ShortageLimit(machines.workers, supervisor::running, warnings);
    DaemonThreads.onShortage(shortage::lower);
    ResumableOutput resumable =
        records.canBeResumedInOrder() ? new ResumableOutput(abruptEnd) : null;
    Delivery delivery =
        new Delivery(observers, abruptEnd, streams::isLost, records.areKept(), resumable);
    Feeder feeder =
        new Feeder(config, machines.workers, jobs, tag, runner(shortage, stderr), delivery);
    if (progress != null) {
      observers.add(progress.board());
      observers.add(progress);
      progress.start(source::count);
    }
    signals.protect(supervisor, status, streams, progress == null ? () -> {} : progress::hide);
    if (config.follows(Rule.HUP_LETS_JOBS_FINISH)) {
      signals.onHangUp(
          () -> {
            supervisor.stop(false);
            warnings.warn("HUP has come, so no more jobs start; send TERM to end the running ones");
          });
    }
    if (config.input().feedsJobs() && config.input().readsStandardInput()) {
      platform.widenInput();
    }
    feeder.run(
        OutputSetup.builder(config, machines.workers, shortage.limiter, supervisor.stopSignal)
            .stdout(resumable == null ? stdout : resumable.guard(stdout, records.continuation()))
            .stderr(resumable == null ? stderr : resumable.guard(stderr, "")));
    observers.close();
    records.finish(status.isComplete() && !streams.isLost());
  }

  private JobRunner runner(ShortageLimit shortage, OutputStream stderr) {
    ProcessStarter starter =
        new ProcessStarter(config, source.templates, environment, machines, supervisor, shortage);
    return new JobRunner(
        config,
        new PrintingAttempts(config, source.templates, tag, starter, records, stderr),
        new StartGate(config.jobs().waits(), machines.hosts, machines.slots, supervisor, warnings),
        supervisor,
        status,
        observers);
  }
}
