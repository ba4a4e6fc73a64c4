package dev.inturn.cli.input;

import dev.inturn.cli.text.CommandError;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Puts several rows in one job, for {@code -n}, {@code -X} and their kin. */
public final class Batches implements Rows {
  /**
   * A bound on the size of a job.
   *
   * @param whole the size of a job with just these inputs
   * @param added an estimate of what a row adds to a job that has others
   */
  public record Limit(long most, Size whole, Size added) {}

  /** Measures inputs for the job with this number. */
  public interface Size {
    /** Returns the size in bytes. */
    long of(Row inputs, long job);
  }

  private final Rows source;
  private final int maxRows;
  private final List<Limit> limits;
  private final int slots;
  private final List<Row> pending = new ArrayList<>();
  private final long[] sizes;
  private long job = 1;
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
      sizes[i] = first ? limit.whole().of(row, job) : sizes[i] + limit.added().of(row, job);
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

  /** Takes this many rows, or fewer if the estimate of their size was too low. */
  private Row take(int count) {
    List<Row> taken = pending.subList(0, count);
    List<String> values = new ArrayList<>();
    for (Row row : taken) {
      values.addAll(row.values());
    }
    Row batch = taken.getFirst().with(values);
    for (Limit limit : limits) {
      long size = count > 1 ? limit.whole().of(batch, job) : 0;
      if (size > limit.most()) {
        return take((int) Math.max(1, count * limit.most() / size));
      }
    }
    taken.clear();
    job++;
    for (int i = 0; i < pending.size() && !ended; i++) {
      add(pending.get(i), i == 0);
    }
    return batch;
  }
}
