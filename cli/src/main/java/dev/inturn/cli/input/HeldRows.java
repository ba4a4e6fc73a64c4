package dev.inturn.cli.input;

import java.util.ArrayList;
import java.util.List;

/** Rows that must stay in memory. It refuses more than fit, long before the heap is full. */
final class HeldRows {
  /** Estimates of what the objects take beside the bytes of the values. */
  private static final int ROW_BYTES = 64;

  private static final int VALUE_BYTES = 48;

  final List<Row> rows = new ArrayList<>();
  private final String reason;
  private final long mostBytes;
  private long bytes;

  /** Takes the words that say who needs the rows. */
  HeldRows(String reason) {
    this(reason, Runtime.getRuntime().maxMemory() / 5 * 3);
  }

  HeldRows(String reason, long mostBytes) {
    this.reason = reason;
    this.mostBytes = mostBytes;
  }

  void add(Row row) {
    bytes += ROW_BYTES;
    for (String value : row.values()) {
      bytes += VALUE_BYTES + value.length();
    }
    if (bytes > mostBytes) {
      rows.clear();
      throw row.fault(
          reason
              + " must hold all inputs in memory, and they pass the limit of "
              + (mostBytes >> 20)
              + " MB");
    }
    rows.add(row);
  }
}
