package dev.inturn.cli.input;

import dev.inturn.cli.text.CommandError;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Puts several rows in one job, for {@code -n}, {@code -X} and their kin. */
public final class Batches implements Rows {
  /**
   * A bound on the size of a job.
   *
   * @param alone the size of a job with just this row
   * @param added what this row adds to a job that has others
   */
  public record Limit(long most, ToLongFunction<Row> alone, ToLongFunction<Row> added) {}

  private final Rows source;
  private final int maxRows;
  private final List<Limit> limits;
  private final int slots;
  private final List<Row> pending = new ArrayList<>();
  private final long[] sizes;
  private boolean ended;
  private @Nullable CommandError fault;

  /** How many of the last rows go to each job. */
  private int share = Integer.MAX_VALUE;

  /** The last batch is shared out among the slots, so that each has work. */
  public Batches(Rows source, int maxRows, List<Limit> limits, int slots) {
    this.source = source;
    this.maxRows = maxRows;
    this.limits = limits;
    this.slots = slots;
    this.sizes = new long[limits.size()];
  }

  @Override
  public @Nullable Row next() {
    // Only the row after a full batch tells that this is not the last one.
    while (!ended && pending.size() < (slots > 1 ? maxRows + 1 : maxRows)) {
      Row row = read();
      if (row == null) {
        ended = true;
        share = Math.ceilDiv(pending.size(), slots);
        break;
      }
      boolean fits = add(row, pending.isEmpty()) && pending.size() < maxRows;
      pending.add(row);
      if (!fits && pending.size() > 1) {
        add(row, true);
        return take(pending.size() - 1);
      }
    }
    if (pending.isEmpty() && fault != null) {
      throw fault;
    }
    return pending.isEmpty() ? null : take(Math.min(share, pending.size()));
  }

  /** Counts a row's size, and tells whether the batch is still within its limits. */
  private boolean add(Row row, boolean first) {
    boolean fits = true;
    for (int i = 0; i < sizes.length; i++) {
      Limit limit = limits.get(i);
      sizes[i] = first ? limit.alone().applyAsLong(row) : sizes[i] + limit.added().applyAsLong(row);
      fits &= sizes[i] <= limit.most();
    }
    return fits;
  }

  /** Treats a bad input as the end for now, so that the inputs before it still run. */
  private @Nullable Row read() {
    try {
      return source.next();
    } catch (CommandError e) {
      fault = e;
      return null;
    }
  }

  private Row take(int count) {
    List<Row> taken = pending.subList(0, count);
    List<String> values = new ArrayList<>();
    for (Row row : taken) {
      values.addAll(row.values());
    }
    Row batch = taken.getFirst().with(values);
    taken.clear();
    return batch;
  }
}
