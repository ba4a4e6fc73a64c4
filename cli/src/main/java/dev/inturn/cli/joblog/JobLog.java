package dev.inturn.cli.joblog;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.InputConfig;
import dev.inturn.cli.config.ListConfig;
import dev.inturn.cli.config.LogConfig;
import dev.inturn.cli.config.Rule;
import dev.inturn.cli.job.AbruptEnd;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.EndedJob;
import dev.inturn.cli.job.JobObserver;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.FileNames;
import dev.inturn.cli.text.Warnings;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The file of {@code --joblog}, and its store. Nothing changes before all of it has been accepted.
 */
public final class JobLog implements JobObserver {
  private final Configuration config;
  private final String name;
  private final LoggedText texts;
  private final LoggedJobs logged;
  private final LogWriter writer;
  private final Store store;

  /**
   * 1 or 2 if the log goes among the jobs' output, which a second opening would overwrite. Else 0.
   */
  private final int descriptor;

  private boolean skipsOutput;

  /** Reads the log. */
  public JobLog(Configuration config, LoggedText texts, AbruptEnd abruptEnd, Warnings warnings) {
    this.config = config;
    this.name = requireNonNull(config.log().file());
    this.texts = texts;
    logged = new LoggedJobs(config.log().resume() == LogConfig.Resume.SKIP_SUCCESSES);
    writer = new LogWriter(name);
    store =
        new Store(
            name, writer, ended -> LogLine.of(ended, texts.key(ended.job())), abruptEnd, warnings);
    descriptor =
        switch (name) {
          case "-", "/dev/stdout", "/dev/fd/1" -> 1;
          case "/dev/stderr", "/dev/fd/2" -> 2;
          default -> 0;
        };
    Path path = FileNames.path(name);
    if (descriptor == 0 && Files.isRegularFile(path)) {
      // GNU parallel overwrites any file.
      if (resumes() || !takesAnyFile()) {
        read();
      }
    } else if (resumes() && (descriptor != 0 || Files.exists(path))) {
      throw new CommandError("cannot resume from " + name + ": it is no regular file");
    } else if (config.input() instanceof InputConfig.FailedCommands) {
      throw new CommandError("cannot read the job log " + name + ": No such file or directory");
    }
  }

  private boolean takesAnyFile() {
    return config.follows(Rule.JOB_LOG_TAKES_ANY_FILE);
  }

  private boolean resumes() {
    return config.log().resume() != LogConfig.Resume.NO;
  }

  private void read() {
    StoredJobs stored = config.log().skips() ? store.load() : null;
    LogReader.read(
        name,
        !takesAnyFile(),
        (line, raw, end) -> {
          if (config.log().appends()) {
            writer.keep(raw, end);
          }
          if (stored != null) {
            stored.seen(line, raw, end);
          }
          if (line != null && resumes()) {
            skipsOutput |= config.log().skips() && config.output().printsOnOutput(line.received());
            logged.add(line, isNumbered(line.sent() > 0, line.command()));
          }
        });
    if (stored != null) {
      stored.index(config.log().resume() == LogConfig.Resume.SKIP_SUCCESSES);
    }
  }

  /**
   * Tells whether a job is known by its number, rather than by its command alone. That is so where
   * the same command does other work under another number: it gets a block, or reads its number.
   */
  private boolean isNumbered(boolean piped, String text) {
    return piped
        || config.input().feedsJobs()
        || isByNumberAlone()
        || text.contains("PARALLEL_SEQ");
  }

  private boolean isByNumberAlone() {
    ListConfig list = config.input().list();
    boolean shuffled = list != null && list.combining().shuffled();
    return config.follows(Rule.RESUME_MATCHES_BY_NUMBER) && !shuffled && config.log().skips();
  }

  /** Tells whether an earlier run has done a job. Ask once for each job, in order. */
  public boolean isDone(CommandJob job) {
    if (!config.log().skips()) {
      return false;
    }
    String own = texts.key(job);
    String theirs = texts.foreignKey(job);
    if (isNumbered(job.isPiped(), own)) {
      return logged.isDone(
          job, text -> isByNumberAlone() || text.equals(own) || text.equals(theirs));
    }
    return logged.claim(own, job.number())
        || (!theirs.equals(own) && logged.claim(theirs, job.number()));
  }

  /** Returns what an earlier run has stored of a job that {@link #isDone} has not claimed. */
  public @Nullable StoredJob stored(CommandJob job) {
    if (!store.hasEarlierJobs()) {
      return null;
    }
    String text = texts.key(job);
    return store.claim(job, text, isNumbered(job.isPiped(), text));
  }

  /** Returns the commands for {@code --retry-failed}, each under the number that it had. */
  public List<PlaceholderValues> failedCommands() {
    List<PlaceholderValues> commands = new ArrayList<>();
    for (LogLine line : logged.failed()) {
      if (line.sent() > 0) {
        throw new CommandError(
            "--retry-failed cannot give jobs their blocks again; under --pipe or --pipepart, use --resume-failed");
      }
      commands.add(PlaceholderValues.of(List.of(line.command()), line.sequence()));
    }
    return commands;
  }

  /** Starts to write. A torn last line is cut off. */
  public void open(OutputStream stdout, OutputStream stderr) {
    if (descriptor != 0) {
      writer.open(descriptor == 1 ? stdout : stderr, true);
    } else if (writer.openFile(takesAnyFile() && config.log().appends() && !resumes())
        && !(config.input() instanceof InputConfig.FailedCommands)) {
      store.open(canBeResumedInOrder());
    }
  }

  /**
   * Tells whether the log, once it is open, is a file whose jobs are the first ones of an ordered
   * output.
   */
  public boolean canBeResumedInOrder() {
    return descriptor == 0
        && Files.isRegularFile(FileNames.path(name))
        && !config.output().asTheyFinish()
        && !config.input().sharesStream();
  }

  /** Tells whether this run goes on after jobs that have printed something. */
  public boolean skipsOutput() {
    return skipsOutput;
  }

  /** Returns the store, which copies the output of the jobs that must wait for their turn. */
  public Store store() {
    return store;
  }

  @Override
  public void recorded(EndedJob ended) {
    LogLine stored = store.lineOf(ended.job());
    LogLine line =
        stored == null
            ? LogLine.of(ended, texts.shown(ended.start()))
            : stored.numbered(ended.job().number());
    if (writer.append(line.text())) {
      store.forget(ended.job());
    }
  }
}
