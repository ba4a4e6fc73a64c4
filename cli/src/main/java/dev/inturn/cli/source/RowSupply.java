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
import dev.inturn.cli.text.Printable;
import dev.inturn.cli.text.Warnings;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Jobs whose inputs are arguments. */
final class RowSupply implements Supply {
  private final ListConfig list;
  private final JobTemplates templates;
  private final BatchLimits limits;
  private final boolean hidesInputs;
  private final List<String> words;
  private final Warnings warnings;
  private Rows rows;
  private @Nullable Row latest;

  RowSupply(
      Configuration config,
      ListConfig list,
      Rows single,
      JobTemplates templates,
      int slots,
      Warnings warnings) {
    this.warnings = warnings;
    words = config.command().words();
    this.list = list;
    this.templates = templates;
    limits = new BatchLimits(config.batch(), templates.command, slots);
    hidesInputs = config.batch().rows() == 0 && config.follows(Rule.ZERO_ARGUMENTS_HIDE_THE_INPUT);
    rows = limits.batched(single);
  }

  @Override
  public @Nullable CommandJob next(long position) {
    latest = rows.next();
    if (latest == null
        && position == 1
        && list.sources().size() == 1
        && list.readsStandardInput()) {
      hintAtSeparator();
    }
    return latest == null
        ? null
        : new CommandJob(
            PlaceholderValues.of(hidesInputs ? List.of() : latest.values(), position),
            position,
            null,
            null);
  }

  private void hintAtSeparator() {
    for (String word : words) {
      if (word.matches("(?s).*:::.*|::[^:]*|[^:]*::|[:;]{3,}\\+?")) {
        warnings.warn(
            "separator",
            "no input came on standard input, and '"
                + Printable.excerpt(word)
                + "' is a part of the command; inputs follow ::: as a word of its own");
      }
    }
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
    List<Row> all = rows.toList("counting the jobs without --total-jobs");
    Collections.reverse(all);
    rows = () -> all.isEmpty() ? null : all.removeLast();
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
