package dev.inturn.cli.source;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.InputConfig;
import dev.inturn.cli.config.ListConfig;
import dev.inturn.cli.config.StreamConfig;
import dev.inturn.cli.config.TeeConfig;
import dev.inturn.cli.input.OpenSources;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.perl.Perl;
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
    InputConfig input = config.input();
    ListConfig list = input.list();
    Perl perl = new Perl(environment, slots);
    if (list != null) {
      OpenSources open = OpenSources.open(list, warnings);
      int copies = input instanceof InputConfig.EachHost each ? each.hosts().size() : 1;
      templates =
          new JobTemplates(
              config,
              open.columns(),
              open.width(),
              () -> total / copies,
              perl,
              environment,
              warnings);
      Supply rows = new RowSupply(config, list, open.rows(), templates, slots, warnings);
      supply =
          switch (input) {
            case TeeConfig tee ->
                new TeeSupply(rows, tee, slots, !config.output().asTheyFinish(), isStopping);
            case InputConfig.EachHost each -> HostSupply.all(each.hosts(), rows);
            default -> rows;
          };
    } else {
      int width = input instanceof StreamConfig && !input.hasBlockFiles() ? 0 : 1;
      templates =
          new JobTemplates(config, List.of(), width, this::total, perl, environment, warnings);
      supply =
          switch (input) {
            case StreamConfig stream ->
                new BlockSupply(
                    Blocks.open(stream, slots, isStopping, warnings),
                    stream.handover(),
                    config.output().saving().temporary());
            case InputConfig.EachHost each -> HostSupply.once(each.hosts());
            default -> new FailedSupply(List.of(), templates);
          };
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
