package dev.inturn.cli.source;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.InputConfig;
import dev.inturn.cli.config.ListConfig;
import dev.inturn.cli.config.StreamConfig;
import dev.inturn.cli.input.OpenSources;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.stream.Blocks;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Warnings;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The jobs of a command line, one after another. */
public final class JobSource {
  /** What makes a command, a tag and paths of each job. */
  public final JobTemplates templates;

  private final boolean needsTotal;
  private final Warnings warnings;
  private Supply supply;
  private long position;
  private volatile long total;

  /** Opens the inputs, and parses the templates. */
  public JobSource(
      Configuration config,
      Environment environment,
      int slots,
      BooleanSupplier isStopping,
      Warnings warnings) {
    this.warnings = warnings;
    total = config.jobs().total();
    switch (config.input()) {
      case ListConfig list -> {
        OpenSources open = OpenSources.open(list, warnings);
        templates =
            new JobTemplates(
                config, open.columns(), open.width(), this::total, environment, warnings);
        supply = new RowSupply(config, list, open.rows(), templates, slots, warnings);
      }
      case StreamConfig stream -> {
        supply =
            new BlockSupply(
                Blocks.open(stream, slots, isStopping, warnings),
                stream.handover(),
                config.output().saving().temporary());
        templates =
            new JobTemplates(
                config,
                List.of(),
                stream.hasBlockFiles() ? 1 : 0,
                this::total,
                environment,
                warnings);
      }
      case InputConfig.EachHost each -> {
        templates = new JobTemplates(config, List.of(), 1, this::total, environment, warnings);
        supply = new HostSupply(each.hosts());
      }
      case InputConfig.FailedCommands _ -> {
        templates = new JobTemplates(config, List.of(), 1, this::total, environment, warnings);
        supply = new FailedSupply(List.of(), templates);
      }
    }
    needsTotal = templates.placeholders.usesTotal() || config.failure().halt().percent();
    if (needsTotal && total < 0 && config.input() instanceof StreamConfig) {
      // A stream that cannot be counted is refused before the run has changed anything.
      total = supply.total();
    }
  }

  /** Makes these commands of the job log the run's jobs. */
  public void retry(List<PlaceholderValues> failed) {
    supply = new FailedSupply(failed, templates);
    total = failed.size();
  }

  /** Returns the number of jobs, if something needs it and a job has been read. */
  public long total() {
    return total;
  }

  /**
   * Returns the next job, or null at the end. For one thread.
   *
   * @param onSkip hears of each job that Perl code drops
   */
  public @Nullable CommandJob next(Runnable onSkip) {
    if (needsTotal && total < 0) {
      total = supply.total();
    }
    CommandJob job = supply.next(++position);
    for (;
        job != null && templates.placeholders.skips(job.binding);
        job = supply.next(++position)) {
      job.releaseInput();
      onSkip.run();
    }
    if (job != null) {
      if (templates.results != null) {
        templates.results.check(job, warnings);
      }
      supply.check(job);
    }
    return job;
  }

  /**
   * Counts the jobs, if need be by reading the inputs a second time. Returns -1 where that cannot
   * be done.
   */
  public long count() {
    try {
      return total >= 0 ? total : supply.count();
    } catch (CommandError _) {
      // The run meets it too, in its turn.
      return -1;
    }
  }
}
