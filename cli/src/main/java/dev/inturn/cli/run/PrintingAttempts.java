package dev.inturn.cli.run;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.OutputConfig;
import dev.inturn.cli.config.Rule;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.joblog.StoredJob;
import dev.inturn.cli.results.ResultFiles;
import dev.inturn.cli.source.JobTemplates;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.TemporaryFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives an attempt the places for its output, and prints its command there if that is asked for.
 */
final class PrintingAttempts implements Attempts {
  private final Configuration config;
  private final JobTemplates templates;
  private final @Nullable JobTag tag;
  private final ProcessStarter starter;
  private final RunRecords records;

  /** Standard error itself, outside the order of the jobs. */
  private final OutputStream stderr;

  PrintingAttempts(
      Configuration config,
      JobTemplates templates,
      @Nullable JobTag tag,
      ProcessStarter starter,
      RunRecords records,
      OutputStream stderr) {
    this.config = config;
    this.templates = templates;
    this.tag = tag != null && tag.followsReturn ? tag : null;
    this.starter = starter;
    this.records = records;
    this.stderr = stderr;
  }

  @Override
  public void queued(CommandJob job) {
    starter.queued(job);
  }

  @Override
  public EndedJob run(
      StartedJob started, String host, @Nullable StoredJob stored, PrintStream out, PrintStream err)
      throws IOException {
    try (JobStreams streams =
        new JobStreams(started, out, err, records.copyOf(started.job()), tag)) {
      announce(started, streams.taggedOut, streams.taggedErr);
      JobEnd end =
          stored != null
              ? stored.replay(streams.printedOut, streams.printedErr)
              : runProcess(started, host, streams);
      return started.ended(host, streams.received(), end);
    } catch (IOException | CommandError e) {
      removeTemporaryOutput(started);
      throw e;
    } finally {
      if (config.input().hasBlockFiles()) {
        // A job that is killed cannot remove it.
        TemporaryFiles.remove(started.values().values().getFirst());
      }
    }
  }

  private JobEnd runProcess(StartedJob started, String host, JobStreams streams)
      throws IOException {
    if (records.results == null) {
      return starter.run(started, host, streams);
    }
    ResultFiles.Open files = records.results.open(started);
    streams.redirect(files);
    if (config.output().echo().onOutput() && savesEcho()) {
      files.out().write(Bytes.toArray(templates.command.text(started.values()) + "\n"));
    }
    JobEnd end = starter.run(started, host, streams);
    if (end.cause() == JobEnd.Cause.STOP && records.canBeResumedInOrder()) {
      // The resumed run prints a name for this job.
      removeTemporaryOutput(started);
    } else if (config.output().saving().printsFileNames()) {
      streams.printedOut.write(Bytes.toArray(TerminalText.on(1, files.name()) + "\n"));
    }
    return end;
  }

  private boolean savesEcho() {
    return records.results != null && config.follows(Rule.ECHO_IS_SAVED_WITH_THE_OUTPUT);
  }

  private void announce(StartedJob started, OutputStream out, OutputStream err) throws IOException {
    OutputConfig.Echo echo = config.output().echo();
    if (echo.onError() || echo.onOutput()) {
      String text = templates.command.text(started.values());
      if (echo.onError()) {
        (config.follows(Rule.VERBOSE_PRINTS_AT_THE_START) ? stderr : err)
            .write(Bytes.toArray(TerminalText.on(2, text) + "\n"));
      }
      if (echo.onOutput() && !savesEcho()) {
        out.write(Bytes.toArray(TerminalText.on(1, text) + "\n"));
      }
    }
  }

  private void removeTemporaryOutput(StartedJob started) {
    if (config.output().saving().printsFileNames() && templates.results == null) {
      TemporaryFiles.remove(config.output().saving().temporary().output(started.job().position));
    }
  }
}
