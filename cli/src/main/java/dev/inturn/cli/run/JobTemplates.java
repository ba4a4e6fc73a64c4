package dev.inturn.cli.run;

import dev.inturn.cli.config.BatchConfig;
import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.OutputConfig;
import dev.inturn.cli.input.Inputs;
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
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** The parsed forms of all that can have placeholders: the command, the tag and the paths. */
final class JobTemplates {
  final Placeholders placeholders;
  final Commands commands;
  final Command command;

  /** What stands before each line, if anything. */
  final @Nullable TextTemplate tag;

  final @Nullable WorkingDirectory directory;
  final @Nullable ResultPaths results;

  private final Configuration config;

  /** The most inputs that a job has. */
  private final int width;

  /** The highest position that a placeholder names. */
  private int needed;

  /**
   * Parses the templates.
   *
   * @param total gives the number of jobs
   */
  JobTemplates(
      Configuration config,
      Inputs inputs,
      LongSupplier total,
      Environment environment,
      Warnings warnings) {
    this.config = config;
    width = width(config, inputs);
    placeholders =
        new Placeholders(
            config.command(), config.gnu(), inputs.columns(), new Perl(environment), total);
    boolean getsArguments = config.batch().rows() > 0 && !config.runsOnceOnEachHost();
    commands = new Commands(config, placeholders, getsArguments ? width : 0, environment);
    Command plain = commands.command(warnings);
    needed = plain.positionsNeeded();
    tag = parseTag(config.output());
    directory = parseDirectory(config.jobs().directory());
    command =
        directory == null || directory.isTemporary() || config.gnu()
            ? plain
            : new InDirectory(plain, directory);
    results = parseResults(config.output().results(), inputs);
    String nearMiss = placeholders.nearMiss();
    if (nearMiss != null) {
      warnings.warn(nearMiss);
    }
  }

  private static int width(Configuration config, Inputs inputs) {
    if (config.stream() != null) {
      return config.stream().inFile() ? 1 : 0;
    }
    long rows = config.batch().varies() ? BatchConfig.MANY : Math.max(1, config.batch().rows());
    return (int) Math.min(BatchConfig.MANY, rows * inputs.width());
  }

  private @Nullable TextTemplate parseTag(OutputConfig output) {
    if (output.tag() != null) {
      return parse(Bytes.unescape(output.tag()));
    }
    return output.tagsInputs() ? TextTemplate.INPUTS : null;
  }

  private @Nullable WorkingDirectory parseDirectory(@Nullable String text) {
    if (text == null) {
      return null;
    }
    WorkingDirectory parsed = new WorkingDirectory(parse(text));
    if (config.retriesFailures() && !parsed.isFixed()) {
      throw new CommandError(
          "--retry-failed cannot be used with placeholders in --workdir; leave them out, since the job log has the directories outside GNU mode");
    }
    return parsed;
  }

  private @Nullable ResultPaths parseResults(@Nullable String text, Inputs inputs) {
    if (text == null) {
      return null;
    }
    TextTemplate parsed = parse(text);
    if (config.stream() != null && parsed.isFixed() && !config.gnu()) {
      throw new CommandError(
          "all blocks would have the same files under --results; add the job's number, as in DIR/{#}/");
    }
    int perRow =
        config.input().hasCells() && inputs.columns().isEmpty()
            ? Integer.MAX_VALUE
            : Math.max(1, inputs.width());
    return new ResultPaths(parsed, inputs.columns(), perRow, config.gnu());
  }

  private TextTemplate parse(String text) {
    TextTemplate parsed = TextTemplate.of(text, placeholders, width);
    needed = Math.max(needed, parsed.positionsNeeded());
    return parsed;
  }

  /** Returns why a job's inputs do not fit the templates, or null if they do. */
  @Nullable String objection(PlaceholderValues job) {
    boolean mayBeShort = config.batch().rows() > 1 || config.batch().varies() || config.gnu();
    if (job.values().size() < needed && !mayBeShort) {
      return "has no cell for {" + needed + "}, only " + job.values().size();
    }
    return command.objection(job);
  }
}
