package dev.inturn.cli.run;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.SshLogin;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.process.CannotRun;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Launch;
import dev.inturn.cli.process.Shortage;
import dev.inturn.cli.remote.HostLost;
import dev.inturn.cli.source.JobTemplates;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import java.io.IOException;

/** Starts the process of an attempt, and waits for its end. */
final class ProcessStarter {
  private final Launches launches;
  private final Machines machines;
  private final ProcessSupervisor supervisor;
  private final ShortageLimit shortage;
  private final boolean sharesStream;

  /**
   * Whether all jobs run one program and print here, so that the first job speaks for all if it is
   * missing.
   */
  private final boolean namesMissingProgramOnce;

  private volatile long first;

  ProcessStarter(
      Configuration config,
      JobTemplates templates,
      Environment environment,
      Machines machines,
      ProcessSupervisor supervisor,
      ShortageLimit shortage) {
    this.launches = new Launches(config, templates, environment);
    this.machines = machines;
    this.supervisor = supervisor;
    this.shortage = shortage;
    sharesStream = config.input().sharesStream();
    namesMissingProgramOnce =
        templates.command.program() != null && !config.output().saving().takesOutput();
  }

  /** Hears of each job that will need a process, in order. */
  void queued(CommandJob job) {
    first = first == 0 ? job.position : first;
  }

  JobEnd run(StartedJob started, String host, JobStreams streams) throws IOException {
    Launch launch = launches.of(started, host);
    if (launch.input() != null) {
      launch.input().watchOutput(started.job()::isPaused);
    }
    while (!supervisor.isEnding()) {
      try {
        JobEnd end =
            supervisor.await(machines.spawner(host).start(launch), streams.out(), streams.err());
        shortage.raise();
        return end;
      } catch (Shortage refusal) {
        if (sharesStream && !host.equals(SshLogin.LOCAL)) {
          throw refusal;
        } else if (machines.hosts != null && machines.hosts.relieve(started.job(), host, refusal)) {
          return JobEnd.of(JobEnd.Cause.AGAIN);
        }
        shortage.awaitRoom(refusal);
      } catch (CannotRun e) {
        if (!namesMissingProgramOnce || !e.isMissing() || started.job().position == first) {
          streams.err().write(Bytes.toArray(CommandError.line(e.getMessage())));
        }
        return new JobEnd(JobEnd.Cause.NO_START, e.exit());
      } catch (HostLost e) {
        return lost(started.job(), e, streams);
      }
    }
    return JobEnd.of(JobEnd.Cause.STOP);
  }

  private JobEnd lost(CommandJob job, HostLost loss, JobStreams streams) throws IOException {
    if (sharesStream) {
      throw new IOException(
          "its host is lost, and its part of the stream cannot be read again", loss);
    } else if (job.requiredHost != null) {
      streams.err().write(Bytes.toArray(CommandError.line(String.valueOf(loss.getMessage()))));
      return JobEnd.of(JobEnd.Cause.NO_START);
    }
    return JobEnd.of(JobEnd.Cause.AGAIN);
  }
}
