package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.TemporaryFiles;
import org.jspecify.annotations.Nullable;

/**
 * What is printed, and where.
 *
 * @param timeline the file that gets a picture of the run
 */
public record OutputConfig(
    Order order,
    boolean asTheyFinish,
    Marks marks,
    Saving saving,
    Echo echo,
    Display display,
    @Nullable String timeline) {
  /**
   * What is added to the jobs' output.
   *
   * @param tag the template that starts each line, if the user has given one
   * @param tagsInputs whether lines start with the inputs otherwise
   * @param separator what stands between jobs, with its newline
   */
  public record Marks(
      @Nullable String tag, boolean tagsInputs, boolean coloured, @Nullable String separator) {}

  /**
   * The files that take output.
   *
   * @param results the template of their names
   * @param printsFileNames whether standard output goes to a file, whose name is printed
   */
  public record Saving(
      @Nullable String results, boolean printsFileNames, TemporaryFiles temporary) {
    /** Tells whether a job's standard output goes to a file. */
    public boolean takesOutput() {
      return results != null || printsFileNames;
    }
  }

  /**
   * Where the jobs' commands are printed: in place of running them, or before their output on
   * either stream.
   */
  public record Echo(boolean dryRun, boolean onOutput, boolean onError) {}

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
    OptionValue tag = line.value(Option.TAGSTRING, Option.COLOUR_TAGSTRING);
    OptionValue separator = line.value(Option.SEPARATOR);
    String between = separator == null ? null : Bytes.unescape(separator.text());
    OptionValue results = line.value(Option.RESULTS);
    OptionValue temporary = line.value(Option.TMPDIR);
    OptionValue timeline = line.value(Option.TIMELINE);
    if (temporary != null && !new TemporaryFiles(temporary.text()).canBeMade()) {
      throw temporary.isNot("a writable directory");
    } else if (results != null && results.nonEmpty().matches("(?is).*\\.(csv|tsv|json)")) {
      throw new CommandError(
          results.spelling() + " cannot write a CSV, TSV or JSON table; give it a directory");
    } else if (line.isGnu()
        && line.has(Option.COMPRESS)
        && (results != null || line.has(Option.FILES))) {
      throw new CommandError(
          "--compress cannot be used with --results or --files: inturn compresses no files");
    } else if (timeline != null && !timeline.text().matches("(?is).*\\.(svg|json)")) {
      throw timeline.isNot("a file that ends in .svg or .json");
    }
    Order order = order(line);
    boolean untagged =
        line.isGnu() && order == Order.MIXED && line.value(Option.DRY_RUN, Option.FILES) == null;
    return new OutputConfig(
        order,
        line.has(Option.UNORDERED) || order == Order.MIXED,
        new Marks(
            tag == null || untagged ? null : tag.text(),
            line.value(Option.TAG, Option.COLOUR_TAG) != null && !untagged,
            line.value(Option.COLOUR_TAG, Option.COLOUR_TAGSTRING) != null
                && !line.has(Option.FILES),
            between == null || between.endsWith("\n") ? between : between + "\n"),
        new Saving(
            results == null ? null : results.text(),
            line.has(Option.FILES),
            new TemporaryFiles(
                temporary == null ? environment.get("TMPDIR", "/tmp") : temporary.text())),
        new Echo(line.has(Option.DRY_RUN), line.has(Option.ECHO), line.has(Option.VERBOSE)),
        new Display(
            line.value(Option.ETA, Option.BAR, Option.PROGRESS) != null,
            line.has(Option.BAR),
            line.has(Option.PROGRESS)),
        timeline == null ? null : timeline.text());
  }

  /** Tells whether anything appears on standard output for a job that has printed so many bytes. */
  public boolean printsOnOutput(long bytes) {
    return echo.onOutput() || saving.printsFileNames() || (bytes > 0 && saving.results() == null);
  }

  /** Tells whether the jobs' output comes out at once, and just as it is. */
  public boolean isLeftAlone() {
    return order == Order.MIXED
        && marks.tag() == null
        && !marks.tagsInputs()
        && !saving.takesOutput();
  }

  private static Order order(CommandLine line) {
    if (line.has(Option.UNGROUP)
        || (line.has(Option.TTY) && line.value(Option.GROUP, Option.SEPARATOR) == null)) {
      return Order.MIXED;
    } else if (line.isGnu() && (line.has(Option.LINE_BUFFER) || !line.has(Option.GROUP))) {
      return line.has(Option.LINE_BUFFER) ? Order.AS_WRITTEN : Order.STANDARD_ERROR_LAST;
    }
    return line.has(Option.GROUP) ? Order.WHOLE_JOBS : Order.AS_WRITTEN;
  }
}
