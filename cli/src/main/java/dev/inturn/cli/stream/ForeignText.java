package dev.inturn.cli.stream;

import dev.inturn.cli.text.RecordBoundary;
import org.jspecify.annotations.Nullable;

/** Recognizes text whose line ends or encoding the record boundary does not fit. */
final class ForeignText {
  /** How much of a stream's start is looked at. */
  static final int SAMPLE_BYTES = 64 << 10;

  private static final String WIDE_MARK = "(?s)(\377\376|\376\377|\0\0\376\377).*";
  private static final String WIDE_LETTERS = "(?s)\0{0,3}(([\t-~]\0){4}|([\t-~]\0\0\0){2}).*";

  private ForeignText() {}

  /** Returns what is wrong with a stream that starts so, and the remedy, or null. */
  static @Nullable String problem(String start, RecordBoundary boundary) {
    String marker = boundary.marker();
    boolean hasNul = marker.indexOf(0) >= 0;
    if (marker.isEmpty() || (hasNul && marker.length() > 1)) {
      return null;
    } else if (start.matches(WIDE_MARK) || (!hasNul && start.matches(WIDE_LETTERS))) {
      return "is UTF-16 or UTF-32, and its line ends are not those of UTF-8; convert it with iconv first";
    }
    int lineEnd = start.indexOf('\n');
    String first = lineEnd < 0 ? start : start.substring(0, lineEnd);
    boolean isOnlyLine = lineEnd < 0 || lineEnd == start.length() - 1;
    int ret = first.stripTrailing().indexOf('\r');
    return marker.equals("\n") && isOnlyLine && ret >= 0 && first.chars().allMatch(c -> c >= '\t')
        ? "has CR line ends, and is taken for one line; convert them with tr '\\r' '\\n' first"
        : null;
  }
}
