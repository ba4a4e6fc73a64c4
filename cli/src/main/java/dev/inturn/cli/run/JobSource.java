package dev.inturn.cli.run;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.config.BatchConfig;
import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.OutputConfig;
import dev.inturn.cli.config.RemoteConfig;
import dev.inturn.cli.config.SshLogin;
import dev.inturn.cli.config.StreamConfig;
import dev.inturn.cli.input.Batches;
import dev.inturn.cli.input.Inputs;
import dev.inturn.cli.input.Row;
import dev.inturn.cli.input.Rows;
import dev.inturn.cli.job.Job;
import dev.inturn.cli.options.InputSource;
import dev.inturn.cli.perl.Perl;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.StandardInput;
import dev.inturn.cli.results.ResultPaths;
import dev.inturn.cli.stream.Blocks;
import dev.inturn.cli.template.Command;
import dev.inturn.cli.template.Commands;
import dev.inturn.cli.template.InDirectory;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.template.Placeholders;
import dev.inturn.cli.template.TextTemplate;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Warnings;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The jobs of a command line: where their inputs come from, and what each one runs. */
final class JobSource {
  /** Linux gives arguments and environment at least 128 KB together, and one script no more. */
  private static final int FILL_BYTES = 120 << 10;

  final Commands commands;
  final Command command;

  /** What stands before each line, if anything. */
  final @Nullable TextTemplate tag;

  final @Nullable TextTemplate directory;
  final @Nullable ResultPaths results;

  private final Configuration config;
  private final int slots;
  private final Placeholders placeholders;
  private final @Nullable Blocks blocks;
  private final String blockFiles;
  private @Nullable Iterator<PlaceholderValues> retries;
  private Rows rows;
  private int needed;
  private long sequence;
  private volatile long total;

  JobSource(
      Configuration config,
      Environment environment,
      int slots,
      BooleanSupplier isStopping,
      Warnings warnings) {
    this.config = config;
    this.slots = slots;
    StreamConfig stream = config.stream();
    total = config.jobs().total();
    Inputs inputs = stream == null ? openInputs(warnings) : Inputs.NONE;
    blocks = stream == null ? null : Blocks.open(stream, slots, isStopping);
    boolean inFiles = stream != null && stream.inFile();
    blockFiles =
        inFiles
            ? config.output().temporary()
                + "/inturn-"
                + Long.toString(new Random().nextLong(Long.MAX_VALUE), 36)
                + "-"
            : "";
    int width =
        inFiles
            ? 1
            : (int)
                Math.min(
                    BatchConfig.MANY, (long) inputs.width() * Math.max(1, config.batch().rows()));
    placeholders =
        new Placeholders(
            config.command(), config.gnu(), inputs.columns(), new Perl(environment), () -> total);
    commands =
        new Commands(
            config,
            placeholders,
            config.batch().rows() == 0 || config.runsOnceOnEachHost() ? 0 : width,
            environment);
    Command plain = commands.command(warnings);
    needed = plain.positionsNeeded();
    OutputConfig output = config.output();
    tag =
        output.tag() != null
            ? parse(Bytes.unescape(output.tag()), width)
            : output.tagsInputs() ? TextTemplate.INPUTS : null;
    directory = parse(config.jobs().directory(), width);
    boolean shows = !config.gnu() && !"...".equals(config.jobs().directory());
    command =
        directory != null && shows
            ? new InDirectory(plain, directory, !directory.isFixed())
            : plain;
    TextTemplate resultsTemplate = parse(output.results(), width);
    int perRow =
        config.input().hasCells() && inputs.columns().isEmpty()
            ? Integer.MAX_VALUE
            : Math.max(1, inputs.width());
    results =
        resultsTemplate == null ? null : new ResultPaths(resultsTemplate, inputs.columns(), perRow);
    rows = batched(inputs.rows());
    refusePairs(resultsTemplate);
    String nearMiss = placeholders.nearMiss();
    if (nearMiss != null) {
      warnings.warn(nearMiss);
    }
  }

  private @Nullable TextTemplate parse(@Nullable String template, int width) {
    if (template == null) {
      return null;
    }
    TextTemplate parsed = TextTemplate.of(template, placeholders, width);
    needed = Math.max(needed, parsed.positionsNeeded());
    return parsed;
  }

  /** Tells whether inputs or blocks come from standard input. */
  static boolean readsStandardInput(Configuration config) {
    boolean reads = false;
    for (InputSource source : config.input().sources()) {
      reads |= source.isStandardInput();
    }
    return reads && !config.retriesFailures() && !config.runsOnceOnEachHost();
  }

  private Inputs openInputs(Warnings warnings) {
    RemoteConfig remote = config.remote();
    if (remote != null && remote.onceOnEach()) {
      Iterator<SshLogin> hosts = remote.logins().iterator();
      return new Inputs(
          () -> hosts.hasNext() ? new Row(List.of(hosts.next().name()), "-S", "host", 1) : null,
          List.of(),
          1);
    }
    return config.retriesFailures()
        ? new Inputs(Inputs.NONE.rows(), List.of(), 1)
        : Inputs.open(config.input(), warnings);
  }

  private void refusePairs(@Nullable TextTemplate resultsTemplate) {
    if (needsTotal() && config.stream() != null && !config.stream().seeks()) {
      throw new CommandError(
          "--pipe cannot be used with {##}, total_jobs() or a percentage in --halt, unless --total-jobs gives the number");
    } else if (blocks != null
        && resultsTemplate != null
        && resultsTemplate.isFixed()
        && !config.gnu()) {
      throw new CommandError(
          "all blocks would have the same files under --results; add the job's number, as in DIR/{#}/");
    } else if (config.retriesFailures() && directory != null && !directory.isFixed()) {
      throw new CommandError(
          "--retry-failed cannot be used with placeholders in --workdir; leave them out, since the job log has the directories outside GNU mode");
    }
  }

  private boolean needsTotal() {
    return total < 0 && (placeholders.usesTotal() || config.failure().halt().percent());
  }

  private Rows batched(Rows single) {
    BatchConfig batch = config.batch();
    if (batch.rows() <= 1) {
      return single;
    }
    List<Batches.Limit> limits = new ArrayList<>();
    if (batch.fills()) {
      long bare = bytes(List.of());
      limits.add(
          new Batches.Limit(
              FILL_BYTES, row -> bytes(row.values()), row -> bytes(row.values()) - bare));
    }
    if (batch.length() > 0) {
      limits.add(
          new Batches.Limit(
              batch.length() - 1L, this::length, row -> length(row.after(row)) - length(row)));
    }
    return new Batches(single, batch.rows(), limits, batch.shares() ? slots : 1);
  }

  /** The room that a job with these inputs needs, with some to spare for longer numbers. */
  private long bytes(List<String> values) {
    long bytes = 0;
    for (String argument : command.arguments(PlaceholderValues.of(values, 1).inSlot(1))) {
      // GNU mode cuts where GNU parallel does, which counts the bytes alone.
      bytes += argument.length() + (config.gnu() ? 1 : 24);
    }
    return bytes;
  }

  private long length(Row row) {
    return command.text(PlaceholderValues.of(row.values(), 1).inSlot(1)).length();
  }

  /** Makes these commands of the job log the run's jobs. */
  void retry(List<PlaceholderValues> failed) {
    retries = failed.iterator();
    total = failed.size();
  }

  /** Returns the number of jobs, if something needs it and a job has been read. */
  long total() {
    return total;
  }

  /**
   * Returns the next job, or null at the end. For one thread.
   *
   * @param onSkip hears of each job that Perl code drops
   */
  @Nullable Job next(Runnable onSkip) {
    if (needsTotal()) {
      Deque<Row> all = rows.toDeque();
      rows = all::poll;
      total = blocks == null ? all.size() : blocks.count();
    }
    while (true) {
      StandardInput block = blocks == null ? null : blocks.next();
      PlaceholderValues retry = retries != null && retries.hasNext() ? retries.next() : null;
      Row row =
          retry != null
              ? new Row(retry.values(), "the job log", "job", retry.sequence())
              : rows.next();
      if (block == null && row == null) {
        return null;
      }
      sequence++;
      Job job = new Job(retry != null ? retry : PlaceholderValues.of(values(row), sequence), block);
      job.position = sequence;
      if (!placeholders.skips(job.binding)) {
        return checked(job, row);
      }
      job.releaseInput();
      onSkip.run();
    }
  }

  private List<String> values(@Nullable Row row) {
    if (row != null) {
      return config.gnu() && config.batch().rows() == 0 ? List.of() : row.values();
    }
    return !blockFiles.isEmpty()
        ? List.of(blockFiles + sequence)
        : config.gnu() && !requireNonNull(config.stream()).seeks() ? List.of("") : List.of();
  }

  private Job checked(Job job, @Nullable Row row) {
    if (results != null) {
      results.check(job);
    }
    if (row == null) {
      return job;
    }
    // The last of several batches may be short.
    if (row.values().size() < needed && config.batch().rows() <= 1 && !config.gnu()) {
      throw row.fault("has no cell for {" + needed + "}, only " + row.values().size());
    }
    String objection = command.objection(job.binding);
    if (objection != null) {
      throw row.fault(objection);
    }
    int length = config.batch().length();
    if (length > 0 && command.text(job.binding).length() >= length + slack()) {
      throw row.fault(
          "the command would be too long for the limit of " + length + " bytes; see --max-chars");
    }
    job.host = config.runsOnceOnEachHost() ? row.values().getFirst() : job.host;
    return job;
  }

  /** A batch is measured before it has its number and its slot. */
  private int slack() {
    return config.batch().rows() > 1 ? 64 : 0;
  }

  /** Counts the jobs by reading the inputs a second time. Returns -1 where that cannot be done. */
  long count() {
    try {
      if (total >= 0 || blocks != null) {
        return total >= 0 || blocks == null ? total : blocks.count();
      } else if (!config.runsOnceOnEachHost() && !Inputs.canBeReadTwice(config.input())) {
        return -1;
      }
      Rows again = batched(openInputs(new Warnings()).rows());
      long count = 0;
      while (again.next() != null) {
        count++;
      }
      return count;
    } catch (CommandError _) {
      // The run meets it too, in its turn.
      return -1;
    }
  }
}
