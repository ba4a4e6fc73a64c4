package dev.inturn.cli.input;

import dev.inturn.cli.text.CommandError;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** Puts several inputs in one job, for {@code -n}, {@code -N} and {@code -X}. */
public final class Batches implements Rows {
  private final Rows source;
  private final int maxRows;
  private final long maxBytes;
  private final ToLongFunction<Row> bytes;
  private final int slots;
  private final List<Row> pending = new ArrayList<>();
  private long pendingBytes;
  private boolean ended;
  private @Nullable CommandError fault;

  /** How many of the last rows go to each job. */
  private int share = Integer.MAX_VALUE;

  private Batches(Rows source, int maxRows, long maxBytes, ToLongFunction<Row> bytes, int slots) {
    this.source = source;
    this.maxRows = maxRows;
    this.maxBytes = maxBytes;
    this.bytes = bytes;
    this.slots = slots;
  }

  /** Returns batches of a fixed number of rows. */
  public static Rows of(Rows source, int rows) {
    return new Batches(source, rows, Long.MAX_VALUE, _ -> 0, 1);
  }

  /** Returns batches as large as fit. The last one is shared out, so that every slot has work. */
  public static Rows filling(Rows source, long maxBytes, ToLongFunction<Row> bytes, int slots) {
    return new Batches(source, Integer.MAX_VALUE, maxBytes, bytes, slots);
  }

  @Override
  public @Nullable Row next() {
    while (!ended && pending.size() < maxRows) {
      Row row = read();
      if (row == null) {
        ended = true;
        share = Math.ceilDiv(pending.size(), slots);
        break;
      }
      long size = bytes.applyAsLong(row);
      pending.add(row);
      pendingBytes += size;
      if (pendingBytes > maxBytes && pending.size() > 1) {
        pendingBytes = size;
        return take(pending.size() - 1);
      }
    }
    if (pending.isEmpty() && fault != null) {
      throw fault;
    }
    return pending.isEmpty() ? null : take(Math.min(share, pending.size()));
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
