package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.InputSource;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.FileNames;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;

/**
 * Jobs that have inputs, and that each read all of one stream or file.
 *
 * @param file the file, or a dash for standard input
 */
public record TeeConfig(ListConfig list, String file) implements InputConfig {
  static TeeConfig of(CommandLine line) {
    List<InputSource> sources = new ArrayList<>(line.sources());
    OptionValue batch =
        line.value(
            Option.MAX_ARGS,
            Option.MAX_REPLACE_ARGS,
            Option.LINES,
            Option.LINES_OPTIONAL,
            Option.FILL,
            Option.FILL_EVENLY,
            Option.FILL_REPEATING);
    if (batch != null && line.isGnu()) {
      throw new CommandError("--tee cannot be used with " + batch.spelling() + " in GNU mode");
    }
    String file = InputSource.STANDARD_INPUT;
    if (line.has(Option.PIPE_PART)) {
      file = sources.isEmpty() ? null : sources.removeFirst().file();
      if (file == null || !Files.isRegularFile(FileNames.path(file))) {
        throw new CommandError(
            "--pipepart --tee needs a regular file as the first source; for a stream, use --pipe");
      }
    } else {
      OptionValue clash =
          line.value(
              Option.RETRIES,
              Option.RESUME,
              Option.RESUME_FAILED,
              Option.MEMFREE,
              Option.WINDOW,
              Option.SLURM,
              Option.HEADER);
      if (clash != null) {
        throw new CommandError(
            "--pipe --tee cannot be used with "
                + clash.spelling()
                + "; save the stream in a file, and use --pipepart");
      }
    }
    if (sources.isEmpty() || sources.getFirst().paired()) {
      throw new CommandError("--tee needs inputs of its own after ::: or ::::, one for each job");
    }
    TeeConfig tee = new TeeConfig(ListConfig.of(line, sources), file);
    if (tee.sharesStream() && tee.list.readsStandardInput()) {
      throw new CommandError(
          "--pipe --tee gives standard input to the jobs, so it cannot be a source too");
    }
    return tee;
  }

  @Override
  public boolean readsStandardInput() {
    return sharesStream() || list.readsStandardInput();
  }

  @Override
  public boolean feedsJobs() {
    return true;
  }

  @Override
  public boolean sharesStream() {
    return file.equals(InputSource.STANDARD_INPUT);
  }
}
