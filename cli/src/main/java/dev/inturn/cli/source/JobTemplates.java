package dev.inturn.cli.source;

import dev.inturn.cli.config.BatchConfig;
import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.InputConfig;
import dev.inturn.cli.config.OutputConfig;
import dev.inturn.cli.config.Rule;
import dev.inturn.cli.config.StreamConfig;
import dev.inturn.cli.joblog.LoggedText;
import dev.inturn.cli.perl.Perl;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.results.ResultPaths;
import dev.inturn.cli.template.Command;
import dev.inturn.cli.template.Commands;
import dev.inturn.cli.template.InDirectory;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.template.Placeholders;
import dev.inturn.cli.template.TextTemplate;
import dev.inturn.cli.template.WorkingDirectory;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Warnings;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The parsed forms of all that can have placeholders: the command, the tag and the paths. */
public final class JobTemplates {
  final Placeholders placeholders;
  private final Commands commands;

  /** What each job runs. */
  public final Command command;

  /** What stands before each line, if anything. */
  public final @Nullable TextTemplate tag;

  /** Null if jobs run where inturn does. */
  public final @Nullable WorkingDirectory directory;

  /** Null without {@code --results}. */
  public final @Nullable ResultPaths results;

  private final Configuration config;

  /** The most inputs that a job has. */
  private final int width;

  /** The highest position that a placeholder names. */
  private int needed;

  /**
   * Parses the templates.
   *
   * @param columns the names from the headers, if there are any
   * @param perRow the most values that a row has
   * @param total gives the number of jobs
   */
  JobTemplates(
      Configuration config,
      List<String> columns,
      int perRow,
      LongSupplier total,
      Perl perl,
      Environment environment,
      Warnings warnings) {
    this.config = config;
    long rows = config.batch().varies() ? BatchConfig.MANY : Math.max(1, config.batch().rows());
    width = (int) Math.min(BatchConfig.MANY, rows * perRow);
    placeholders = new Placeholders(config.command(), columns, perl, total);
    boolean getsArguments =
        config.batch().rows() > 0
            && !(config.input() instanceof InputConfig.EachHost each && each.list() == null);
    commands = new Commands(config, placeholders, getsArguments ? width : 0, environment);
    Command plain = commands.command(warnings);
    needed = plain.positionsNeeded();
    tag = parseTag(config.output().marks());
    directory = parseDirectory(config.jobs().setting().directory());
    command =
        directory == null
                || directory.isTemporary()
                || config.follows(Rule.TEXT_OMITS_THE_DIRECTORY)
            ? plain
            : new InDirectory(plain, directory);
    results = parseResults(config.output().saving().results(), columns, perRow);
    String nearMiss = placeholders.nearMiss();
    if (nearMiss != null) {
      warnings.warn(nearMiss);
    }
  }

  /** Returns the command's forms for the job log. */
  public LoggedText loggedText() {
    return new LoggedText(config, command, commands.asGnuParallelLogs());
  }

  private @Nullable TextTemplate parseTag(OutputConfig.Marks marks) {
    if (marks.tag() != null) {
      return parse(Bytes.unescape(marks.tag()));
    }
    return marks.tagsInputs() ? TextTemplate.INPUTS : null;
  }

  private @Nullable WorkingDirectory parseDirectory(@Nullable String text) {
    if (text == null) {
      return null;
    }
    WorkingDirectory parsed = new WorkingDirectory(parse(text));
    if (config.input() instanceof InputConfig.FailedCommands && !parsed.isFixed()) {
      throw new CommandError(
          "--retry-failed cannot be used with placeholders in --workdir; leave them out, since the job log has the directories outside GNU mode");
    }
    return parsed;
  }

  private @Nullable ResultPaths parseResults(
      @Nullable String text, List<String> columns, int perRow) {
    if (text == null) {
      return null;
    }
    TextTemplate parsed = parse(text);
    if (config.input() instanceof StreamConfig
        && parsed.isFixed()
        && !config.follows(Rule.BLOCKS_MAY_SHARE_RESULT_FILES)) {
      throw new CommandError(
          "all blocks would have the same files under --results; add the job's number, as in DIR/{#}/");
    }
    return new ResultPaths(
        parsed,
        columns,
        Math.max(1, perRow),
        config.follows(Rule.RESULT_NAMES_ARE_CUT_AND_ESCAPE_TABS));
  }

  private TextTemplate parse(String text) {
    TextTemplate parsed = TextTemplate.of(text, placeholders, width);
    needed = Math.max(needed, parsed.positionsNeeded());
    return parsed;
  }

  /** Returns why a job's inputs do not fit the templates, or null if they do. */
  @Nullable String objection(PlaceholderValues job) {
    boolean mayBeShort =
        config.batch().rows() > 1
            || config.batch().varies()
            || config.follows(Rule.MISSING_CELL_IS_EMPTY);
    if (job.values().size() < needed && !mayBeShort) {
      return "has no cell for {" + needed + "}, only " + job.values().size();
    }
    return command.objection(job);
  }
}
