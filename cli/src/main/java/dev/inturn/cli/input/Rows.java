package dev.inturn.cli.input;

import java.util.List;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Inputs, read on demand by one thread. Errors are thrown as {@code CommandError}. */
@FunctionalInterface
public interface Rows {
  /** Returns the next row, or null at the end, and never reads further than it must. */
  @Nullable Row next();

  /** Returns the rows that pass a test. */
  default Rows filter(Predicate<Row> test) {
    return () -> {
      Row row = next();
      while (row != null && !test.test(row)) {
        row = next();
      }
      return row;
    };
  }

  /** Returns the rows before the first that passes a test. */
  default Rows until(Predicate<Row> test) {
    boolean[] ended = {false};
    return () -> {
      Row row = ended[0] ? null : next();
      ended[0] = row == null || test.test(row);
      return ended[0] ? null : row;
    };
  }

  /** Returns the rows with each value changed. */
  default Rows map(UnaryOperator<String> change) {
    return () -> {
      Row row = next();
      return row == null ? null : row.with(row.values().stream().map(change).toList());
    };
  }

  /**
   * Reads all that are left.
   *
   * @param reason who needs them, for the error if they are too many
   */
  default List<Row> toList(String reason) {
    HeldRows all = new HeldRows(reason);
    for (Row row = next(); row != null; row = next()) {
      all.add(row);
    }
    return all.rows;
  }
}
