package dev.inturn.cli.source;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.ListConfig;
import dev.inturn.cli.config.Rule;
import dev.inturn.cli.input.OpenSources;
import dev.inturn.cli.input.Row;
import dev.inturn.cli.input.Rows;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.text.Warnings;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Jobs whose inputs are arguments. */
final class RowSupply implements Supply {
  private final ListConfig list;
  private final JobTemplates templates;
  private final BatchLimits limits;
  private final boolean hidesInputs;
  private Rows rows;
  private @Nullable Row latest;

  RowSupply(Configuration config, ListConfig list, Rows single, JobTemplates templates, int slots) {
    this.list = list;
    this.templates = templates;
    limits = new BatchLimits(config.batch(), templates.command, slots);
    hidesInputs = config.batch().rows() == 0 && config.follows(Rule.ZERO_ARGUMENTS_HIDE_THE_INPUT);
    rows = limits.batched(single);
  }

  @Override
  public @Nullable CommandJob next(long position) {
    latest = rows.next();
    return latest == null
        ? null
        : new CommandJob(
            PlaceholderValues.of(hidesInputs ? List.of() : latest.values(), position),
            position,
            null,
            null);
  }

  @Override
  public void check(CommandJob job) {
    String objection = templates.objection(job.binding);
    objection = objection != null ? objection : limits.objection(job.binding);
    if (objection != null) {
      throw requireNonNull(latest).fault(objection);
    }
  }

  @Override
  public long total() {
    Deque<Row> all = rows.toDeque();
    rows = all::poll;
    return all.size();
  }

  @Override
  public long count() {
    if (!OpenSources.canBeReadTwice(list)) {
      return -1;
    }
    Rows again = limits.batched(OpenSources.open(list, new Warnings()).rows());
    long count = 0;
    while (again.next() != null) {
      count++;
    }
    return count;
  }
}
