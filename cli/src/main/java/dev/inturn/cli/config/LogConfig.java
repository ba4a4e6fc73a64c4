package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.text.CommandError;
import org.jspecify.annotations.Nullable;

/**
 * The job log, and what is taken from it.
 *
 * @param file its name, or null if there is no log
 * @param appends whether its lines so far are kept
 */
public record LogConfig(@Nullable String file, boolean appends, Resume resume) {
  /** What is done with the jobs of earlier runs. */
  public enum Resume {
    NO,
    SKIP_ALL,
    SKIP_SUCCESSES,
    RETRY_FAILURES
  }

  static LogConfig of(CommandLine line) {
    OptionValue log = line.value(Option.JOBLOG);
    OptionValue resuming = line.value(Option.RETRY_FAILED, Option.RESUME_FAILED, Option.RESUME);
    Resume resume =
        line.has(Option.RETRY_FAILED)
            ? Resume.RETRY_FAILURES
            : line.has(Option.RESUME_FAILED)
                ? Resume.SKIP_SUCCESSES
                : resuming != null ? Resume.SKIP_ALL : Resume.NO;
    if (log == null) {
      // Result files do not tell whether a stream was cut in the same places.
      boolean byResults =
          line.has(Option.RESULTS) && line.value(Option.PIPE, Option.PIPE_PART) == null;
      if (resuming != null && !(resume == Resume.SKIP_ALL && byResults)) {
        throw new CommandError(resuming.spelling() + " needs --joblog");
      }
      return new LogConfig(null, false, resume);
    }
    boolean plus = log.text().startsWith("+");
    if (log.text().length() == (plus ? 1 : 0)) {
      throw log.isNot("a file");
    }
    return new LogConfig(log.text().substring(plus ? 1 : 0), plus || resuming != null, resume);
  }

  /** Tells whether jobs that were done before are skipped. */
  public boolean skips() {
    return resume == Resume.SKIP_ALL || resume == Resume.SKIP_SUCCESSES;
  }
}
