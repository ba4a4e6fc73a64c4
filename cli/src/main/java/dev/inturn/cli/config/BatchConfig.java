package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.text.CommandError;

/**
 * How many inputs a job gets.
 *
 * @param rows the most rows in a job; with 0, a job runs per row and gets none of it
 * @param varies whether -X or its kin leaves open how many inputs a job gets
 * @param shares whether the last rows are shared among the slots
 * @param repeats whether the word around a placeholder is repeated for each input
 */
public record BatchConfig(int rows, boolean varies, boolean shares, boolean repeats, Room room) {
  /**
   * How long a job's command may be.
   *
   * @param perArgument the bytes that each argument takes beside its own, or 0 if a job need not
   *     end where the system's room for arguments does
   * @param length what the command as a person would write it must be shorter than, or 0
   */
  public record Room(int perArgument, int length) {}

  /** More rows than fit on any command line. */
  public static final int MANY = 999_999_999;

  static final BatchConfig NONE = new BatchConfig(1, false, false, false, new Room(0, 0));

  /** The limit that GNU parallel works out for itself on Linux. */
  private static final int GNU_LENGTH = 63_664;

  static BatchConfig of(CommandLine line) {
    OptionValue count = line.value(Option.MAX_REPLACE_ARGS, Option.MAX_ARGS);
    int lines = lines(line);
    boolean shares = line.has(Option.FILL_EVENLY) || line.has(Option.FILL_REPEATING);
    boolean varies = shares || line.has(Option.FILL);
    int rows = count != null ? count.atLeast(0) : lines > 0 ? lines : varies ? MANY : 1;
    if (line.isGnu() && line.has(Option.LINES) && line.has(Option.LINES_OPTIONAL)) {
      throw new CommandError("-L cannot be used with -l");
    } else if (line.isGnu()
        && line.has(Option.LINES)
        && (count == null || (rows == 0 && !line.has(Option.MAX_REPLACE_ARGS)))) {
      rows = lines;
    }
    if (count != null && rows == 0 && line.command().isEmpty() && !line.isGnu()) {
      throw new CommandError(count.spelling() + " needs a command");
    }
    if (rows == 0 && varies && line.isGnu()) {
      throw new CommandError("-X, -m and --xargs cannot be used with -n0, -N0 or -L0");
    }
    boolean repeats =
        line.has(Option.FILL_REPEATING)
            || line.has(Option.MAX_REPLACE_ARGS)
            || (lines > 0 && !varies && (line.has(Option.LINES) || !line.isGnu()));
    OptionValue chars = line.value(Option.MAX_CHARS);
    boolean gnu = line.isGnu() && rows > 1;
    boolean fills = rows == MANY || gnu || chars != null;
    // GNU parallel counts the bytes alone. Otherwise there is room to spare for pointers and longer
    // numbers.
    int perArgument = !fills ? 0 : line.isGnu() ? 1 : 24;
    return new BatchConfig(
        rows,
        varies,
        shares && (rows == MANY || gnu),
        repeats,
        new Room(perArgument, chars != null ? chars.atLeast(1) : gnu ? GNU_LENGTH : 0));
  }

  /** Returns the value of {@code -L}, or 0. */
  static int lines(CommandLine line) {
    OptionValue lines = line.value(Option.LINES, Option.LINES_OPTIONAL);
    int least = line.isGnu() && line.has(Option.LINES) ? 0 : 1;
    return lines == null ? 0 : lines.text().isEmpty() ? 1 : Math.max(least, lines.atLeast(0));
  }
}
