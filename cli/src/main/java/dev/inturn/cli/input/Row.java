package dev.inturn.cli.input;

import dev.inturn.cli.text.CommandError;
import java.util.ArrayList;
import java.util.List;

/**
 * The values of one input: a line, the cells of a table's row, or one of each from several sources.
 *
 * @param values byte strings without NUL
 * @param source the name of the last source that contributed
 * @param unit what that source is counted in: lines, say
 * @param number the place in that source, from 1
 */
public record Row(List<String> values, String source, String unit, long number) {
  /** The longest argument that Linux passes to a program. */
  public static final int MAX_VALUE_BYTES = 128 * 1024 - 1;

  /** Returns an error that names this row's place. */
  public CommandError fault(String problem) {
    return new CommandError(place() + ": " + problem);
  }

  String place() {
    return source + ", " + unit + " " + number;
  }

  /** Returns a value of this row, unless it cannot be an argument. */
  String checked(String value) {
    if (value.indexOf(0) >= 0) {
      throw fault("holds a NUL byte; use -0 if NUL ends each input, or save UTF-16 text as UTF-8");
    }
    if (value.length() > MAX_VALUE_BYTES) {
      throw fault("longer than an argument can be (" + MAX_VALUE_BYTES + " bytes); see --pipe");
    }
    return value;
  }

  /** Tells whether it holds nothing but white space. */
  boolean isBlank() {
    for (String value : values) {
      if (!value.isBlank()) {
        return false;
      }
    }
    return true;
  }

  Row with(List<String> others) {
    return new Row(others, source, unit, number);
  }

  /** Returns this row's values after those of another. */
  public Row after(Row left) {
    List<String> joined = new ArrayList<>(left.values);
    joined.addAll(values);
    return with(joined);
  }
}
