package dev.inturn.cli.source;

import dev.inturn.cli.config.BatchConfig;
import dev.inturn.cli.input.Batches;
import dev.inturn.cli.input.Row;
import dev.inturn.cli.input.Rows;
import dev.inturn.cli.template.Command;
import dev.inturn.cli.template.PlaceholderValues;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** How long a job's command may be, and so how many inputs it can take. */
final class BatchLimits {
  /** Linux gives arguments and environment at least 128 KB together, and one script no more. */
  private static final int FILL_BYTES = 120 << 10;

  private final BatchConfig batch;

  private final Command command;
  private final int slots;

  BatchLimits(BatchConfig batch, Command command, int slots) {
    this.batch = batch;
    this.command = command;
    this.slots = slots;
  }

  /** Returns a row for each job. */
  Rows batched(Rows single) {
    if (batch.rows() <= 1) {
      return single;
    }
    List<Batches.Limit> limits = new ArrayList<>();
    if (batch.room().perArgument() > 0) {
      long bare = bytes(List.of());
      limits.add(
          new Batches.Limit(
              FILL_BYTES, (row, _) -> bytes(row.values()), (row, _) -> bytes(row.values()) - bare));
    }
    if (batch.room().length() > 0) {
      limits.add(
          new Batches.Limit(
              batch.room().length() - 1L,
              this::length,
              (row, job) -> length(row.after(row), job) - length(row, job)));
    }
    return new Batches(single, batch.rows(), limits, batch.shares() ? slots : 1);
  }

  /** Returns why a job's command is too long, or null if it is not. */
  @Nullable String objection(PlaceholderValues job) {
    return batch.room().length() > 0 && command.text(job).length() >= batch.room().length()
        ? "the command would be too long for the limit of "
            + batch.room().length()
            + " bytes; see --max-chars"
        : null;
  }

  /** The room that a job with these inputs needs. */
  private long bytes(List<String> values) {
    long bytes = 0;
    for (String argument : command.arguments(PlaceholderValues.trial(values, 1).inSlot(1))) {

      bytes += argument.length() + batch.room().perArgument();
    }
    return bytes;
  }

  private long length(Row row, long job) {
    return command.text(PlaceholderValues.trial(row.values(), job)).length();
  }
}
