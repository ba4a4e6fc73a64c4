package dev.inturn.cli.input;

import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.UnicodeInput;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A stream cut into inputs: at any kind of line end, or exactly at a delimiter. */
final class Records implements Rows {
  private final String name;
  private final @Nullable String delimiter;
  private final byte[] buffer = new byte[16 * 1024];
  private final StringBuilder record = new StringBuilder();
  private InputStream in;
  private int position;
  private int limit;
  private long number;
  private boolean afterCarriageReturn;

  /** Reads lines if the delimiter is null. */
  Records(String name, InputStream in, @Nullable String delimiter) {
    this.name = name;
    this.in = in;
    this.delimiter = delimiter;
  }

  @Override
  public @Nullable Row next() {
    try {
      if (number == 0 && delimiter == null) {
        in = UnicodeInput.of(in);
      }
      while (limit >= 0) {
        number++;
        record.setLength(0);
        boolean ended = delimiter == null ? readLine() : readUntil(delimiter);
        Row row = row(List.of(record.toString()));
        row.checked(row.values().getFirst());
        if (ended || !record.isEmpty()) {
          return row;
        }
      }
      return null;
    } catch (IOException e) {
      throw new CommandError("cannot read " + name, e);
    }
  }

  private boolean readLine() throws IOException {
    int b = read();
    if (afterCarriageReturn && b == '\n') {
      b = read();
    }
    for (; b >= 0 && b != '\n' && b != '\r'; b = read()) {
      record.append((char) b);
      if (b == 0 || record.length() > Row.MAX_VALUE_BYTES) {
        break;
      }
    }
    afterCarriageReturn = b == '\r';
    return b >= 0;
  }

  private boolean readUntil(String end) throws IOException {
    char last = end.charAt(end.length() - 1);
    for (int b = read(); b >= 0; b = read()) {
      record.append((char) b);
      int start = record.length() - end.length();
      if (b == last && start >= 0 && record.indexOf(end, start) == start) {
        record.setLength(start);
        return true;
      }
      if (start > Row.MAX_VALUE_BYTES) {
        break;
      }
    }
    return false;
  }

  private int read() throws IOException {
    while (position == limit) {
      limit = in.read(buffer);
      position = 0;
    }
    return limit < 0 ? -1 : buffer[position++] & 0xff;
  }

  private Row row(List<String> values) {
    return new Row(
        values, name, delimiter == null || delimiter.equals("\n") ? "line" : "input", number);
  }
}
