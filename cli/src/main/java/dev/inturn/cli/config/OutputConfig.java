package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.FileNames;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * What is printed, and where.
 *
 * @param tag the template that starts each line, if the user has given one
 * @param tagsInputs whether lines start with the inputs otherwise
 * @param separator what stands between jobs, with its newline
 * @param results the template of the files that take the output
 * @param printsFileNames whether standard output goes to a file, whose name is printed
 * @param temporary the directory for temporary files
 * @param commandOnOutput whether a job's command is printed on standard output
 * @param commandOnError the same for standard error
 * @param timeline the file that gets a picture of the run
 */
public record OutputConfig(
    Order order,
    boolean asTheyFinish,
    @Nullable String tag,
    boolean tagsInputs,
    @Nullable String separator,
    @Nullable String results,
    boolean printsFileNames,
    String temporary,
    boolean dryRun,
    boolean commandOnOutput,
    boolean commandOnError,
    Display display,
    @Nullable String timeline) {

  /** How a job's two streams come out. */
  public enum Order {
    AS_WRITTEN,
    STANDARD_ERROR_LAST,
    WHOLE_JOBS,
    MIXED
  }

  /** What is shown of the progress. */
  public record Display(boolean counts, boolean bar, boolean jobs) {}

  static OutputConfig of(CommandLine line, Environment environment) {
    OptionValue tag = line.value(Option.TAGSTRING);
    OptionValue separator = line.value(Option.SEPARATOR);
    String between = separator == null ? null : Bytes.unescape(separator.text());
    OptionValue results = line.value(Option.RESULTS);
    OptionValue temporary = line.value(Option.TMPDIR);
    OptionValue timeline = line.value(Option.TIMELINE);
    if (temporary != null && !isWritableDirectory(temporary.text())) {
      throw temporary.isNot("a writable directory");
    } else if (results != null && results.nonEmpty().matches("(?is).*\\.(csv|tsv|json)")) {
      throw new CommandError(
          results.spelling() + " cannot write a CSV, TSV or JSON table; give it a directory");
    } else if (timeline != null && !timeline.text().matches("(?is).*\\.(svg|json)")) {
      throw timeline.isNot("a file that ends in .svg or .json");
    }
    return new OutputConfig(
        order(line),
        line.has(Option.UNORDERED) || line.has(Option.UNGROUP),
        tag == null ? null : tag.text(),
        line.has(Option.TAG),
        between == null || between.endsWith("\n") ? between : between + "\n",
        results == null ? null : results.text(),
        line.has(Option.FILES),
        temporary == null ? environment.get("TMPDIR", "/tmp") : temporary.text(),
        line.has(Option.DRY_RUN),
        line.has(Option.ECHO),
        line.has(Option.VERBOSE),
        new Display(
            line.value(Option.ETA, Option.BAR, Option.PROGRESS) != null,
            line.has(Option.BAR),
            line.has(Option.PROGRESS)),
        timeline == null ? null : timeline.text());
  }

  private static Order order(CommandLine line) {
    if (line.has(Option.UNGROUP)) {
      return Order.MIXED;
    } else if (line.isGnu()) {
      return line.has(Option.LINE_BUFFER) ? Order.AS_WRITTEN : Order.STANDARD_ERROR_LAST;
    }
    return line.has(Option.GROUP) ? Order.WHOLE_JOBS : Order.AS_WRITTEN;
  }

  /** Tells whether files can be made in a directory. */
  public static boolean isWritableDirectory(String name) {
    Path directory = FileNames.path(name);
    return Files.isDirectory(directory) && Files.isWritable(directory);
  }
}
