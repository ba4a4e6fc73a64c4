package dev.inturn.cli.joblog;

import dev.inturn.cli.job.Job;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.job.JobObserver;
import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.template.Command;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.FileNames;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;

/** The file of {@code --joblog}. Nothing in it changes before all of it has been accepted. */
public final class JobLog {
  private static final String BYTE_ORDER_MARK = "\357\273\277";

  private final String name;
  private final Command command;
  private boolean appends;

  /**
   * 1 or 2 if the log goes among the jobs' output, which a second opening would overwrite. Else 0.
   */
  private final int descriptor;

  /** Where the last whole line ends. */
  private long intact;

  /** Takes a file, a file after {@code +} to append to, or {@code -} for standard output. */
  public JobLog(OptionValue option, Command command) {
    this.appends = option.text().startsWith("+");
    this.name = option.text().substring(appends ? 1 : 0);
    this.command = command;
    this.descriptor =
        switch (name) {
          case "-", "/dev/stdout", "/dev/fd/1" -> 1;
          case "/dev/stderr", "/dev/fd/2" -> 2;
          default -> 0;
        };
    if (name.isEmpty()) {
      throw option.isNot("a file");
    }
  }

  /**
   * Reads the log, and returns the test for jobs to skip: none, unless the run resumes. Ask it once
   * for each job, in order.
   *
   * @param gnuText gives a job's command as GNU parallel would have logged it
   */
  public Predicate<Job> resume(CommandLine line, Function<PlaceholderValues, String> gnuText) {
    boolean resumes = line.has(Option.RESUME) || line.has(Option.RESUME_FAILED);
    appends |= resumes;
    LoggedJobs history = new LoggedJobs(line.has(Option.RESUME_FAILED));
    if (descriptor == 0 && Files.isRegularFile(FileNames.path(name))) {
      try (InputStream in = new BufferedInputStream(Files.newInputStream(FileNames.path(name)))) {
        read(in, resumes ? history::add : _ -> {});
      } catch (IOException e) {
        throw new CommandError("cannot read the job log " + name, e);
      }
    } else if (resumes && (descriptor != 0 || Files.exists(FileNames.path(name)))) {
      throw new CommandError("cannot resume from " + name + ": it is no regular file");
    }
    return job ->
        resumes
            && (history.claim(job, command.text(job.binding))
                || history.claim(job, gnuText.apply(job.binding)));
  }

  private void read(InputStream in, Consumer<LogLine> lines) throws IOException {
    StringBuilder text = new StringBuilder();
    boolean crlf = false;
    long number = 1;
    for (int b = in.read(); b >= 0; b = in.read()) {
      text.append((char) b);
      if (number == 1 && !beginsHeader(text.toString())) {
        throw new CommandError(name + " is no job log, and was left as it is; choose another file");
      } else if (b != '\n') {
        continue;
      }
      intact += text.length();
      boolean hasReturn = text.length() > 1 && text.charAt(text.length() - 2) == '\r';
      crlf |= number == 1 && hasReturn;
      String content = text.substring(0, text.length() - (crlf && hasReturn ? 2 : 1));
      if (number > 1 && !content.isBlank() && !content.equals(LogLine.HEADER)) {
        LogLine line = LogLine.parse(content);
        if (line == null) {
          throw new CommandError(name + ", line " + number + ": this is no line of a job log");
        }
        lines.accept(line);
      }
      text.setLength(0);
      number++;
    }
  }

  private static boolean beginsHeader(String start) {
    for (String mark : List.of("", BYTE_ORDER_MARK)) {
      String header = mark + LogLine.HEADER;
      if ((header + "\n").startsWith(start) || (header + "\r\n").startsWith(start)) {
        return true;
      }
    }
    return false;
  }

  /** Starts to write, after {@link #resume}. A torn last line is cut off. */
  public JobObserver open(OutputStream stdout, OutputStream stderr) {
    try {
      long kept = appends ? intact : 0;
      OutputStream out = descriptor == 0 ? openFile(kept) : descriptor == 1 ? stdout : stderr;
      if (kept == 0) {
        out.write(Bytes.toArray(LogLine.HEADER + "\n"));
      }
      return writer(out);
    } catch (IOException e) {
      throw unwritable(e);
    }
  }

  private OutputStream openFile(long kept) throws IOException {
    Path path = FileNames.path(name);
    FileChannel file = FileChannel.open(path, StandardOpenOption.CREATE, StandardOpenOption.APPEND);
    if (Files.isRegularFile(path)) {
      if (isInUse(file)) {
        throw new CommandError("the job log " + name + " is in use by another run");
      }
      file.truncate(kept);
    }
    return Channels.newOutputStream(file);
  }

  /** Takes a lock that lasts as long as the process. */
  private static boolean isInUse(FileChannel file) {
    try {
      return file.tryLock() == null;
    } catch (IOException _) {
      // Some network file systems have no locks.
      return false;
    }
  }

  private JobObserver writer(OutputStream out) {
    return new JobObserver() {
      private boolean failed;

      @Override
      public void delivered(Job job, JobEnd ending) {
        if (failed || ending.cause() == JobEnd.Cause.STOP) {
          return;
        }
        long start = System.currentTimeMillis() - (System.nanoTime() - job.startedAt) / 1_000_000;
        try {
          out.write(Bytes.toArray(LogLine.format(job, ending, start, command.text(job.binding))));
        } catch (IOException e) {
          // Only the last line may be torn.
          failed = true;
          throw unwritable(e);
        }
      }
    };
  }

  private CommandError unwritable(IOException cause) {
    return new CommandError("cannot write the job log " + name, cause);
  }
}
