package dev.inturn.cli.run;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.RemoteConfig;
import dev.inturn.cli.config.SshLogin;
import dev.inturn.cli.config.StreamConfig;
import dev.inturn.cli.input.Inputs;
import dev.inturn.cli.input.Row;
import dev.inturn.cli.input.Rows;
import dev.inturn.cli.job.Job;
import dev.inturn.cli.options.InputSource;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.StandardInput;
import dev.inturn.cli.stream.Blocks;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.FileNames;
import dev.inturn.cli.text.Warnings;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The jobs of a command line, one after another, with their inputs or blocks. */
final class JobSource {
  final JobTemplates templates;

  private final Configuration config;
  private final BatchLimits limits;
  private final @Nullable Blocks blocks;

  /** How the names of the files that hold blocks start, or empty if there are none. */
  private final String blockFiles;

  private @Nullable Iterator<PlaceholderValues> retries;
  private Rows rows;
  private long sequence;
  private volatile long total;

  JobSource(
      Configuration config,
      Environment environment,
      int slots,
      BooleanSupplier isStopping,
      Warnings warnings) {
    this.config = config;
    StreamConfig stream = config.stream();
    total = config.jobs().total();
    Inputs inputs = stream == null ? openInputs(warnings) : Inputs.NONE;
    blocks = stream == null ? null : Blocks.open(stream, slots, isStopping);
    blockFiles =
        stream != null && stream.inFile()
            ? config.output().temporary() + "/inturn-" + FileNames.random() + "-"
            : "";
    templates = new JobTemplates(config, inputs, () -> total, environment, warnings);
    limits = new BatchLimits(config, templates.command, slots);
    rows = limits.batched(inputs.rows());
    if (needsTotal() && stream != null && !stream.seeks()) {
      throw new CommandError(
          "--pipe cannot be used with {##}, total_jobs() or a percentage in --halt, unless --total-jobs gives the number");
    }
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

  private boolean needsTotal() {
    return total < 0 && (templates.placeholders.usesTotal() || config.failure().halt().percent());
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
      if (!templates.placeholders.skips(job.binding)) {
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
    if (templates.results != null) {
      templates.results.check(job);
    }
    if (row == null) {
      return job;
    }
    String objection = templates.objection(job.binding);
    objection = objection != null ? objection : limits.objection(job.binding);
    if (objection != null) {
      throw row.fault(objection);
    }
    job.host = config.runsOnceOnEachHost() ? row.values().getFirst() : job.host;
    return job;
  }

  /** Counts the jobs by reading the inputs a second time. Returns -1 where that cannot be done. */
  long count() {
    try {
      if (total >= 0) {
        return total;
      } else if (blocks != null) {
        return blocks.count();
      } else if (!config.runsOnceOnEachHost() && !Inputs.canBeReadTwice(config.input())) {
        return -1;
      }
      Rows again = limits.batched(openInputs(new Warnings()).rows());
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
