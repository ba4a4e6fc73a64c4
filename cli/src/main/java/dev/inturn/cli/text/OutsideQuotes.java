package dev.inturn.cli.text;

import java.nio.ByteBuffer;

/**
 * The boundaries that lie in no quoted cell of CSV. A quote opens a cell only at the cell's start,
 * so the one in {@code 5" disk} is text.
 *
 * @param separators the bytes after which a cell may start
 */
public record OutsideQuotes(RecordBoundary all, String separators) implements RecordBoundary {
  @Override
  public int next(ByteBuffer bytes, int from, int limit) {
    boolean quoted = false;
    boolean mayOpen = true;
    int at = from;
    for (int found = all.next(bytes, from, limit);
        found >= 0;
        found = all.next(bytes, found, limit)) {
      for (; at < found; at++) {
        char c = (char) (bytes.get(at) & 0xff);
        if (c == '"' && (quoted || mayOpen)) {
          // A doubled quote closes the cell and opens it again.
          quoted = !quoted;
          mayOpen = true;
        } else if (!quoted) {
          boolean inMark = at - from < 3 && c == Bytes.BYTE_ORDER_MARK.charAt(at - from);
          mayOpen = c == '\n' || separators.indexOf(c) >= 0 || (mayOpen && (c == ' ' || inMark));
        }
      }
      if (!quoted) {
        return found;
      }
    }
    return -1;
  }

  @Override
  public String marker() {
    return all.marker();
  }

  @Override
  public boolean needsRecordStart() {
    return true;
  }

  @Override
  public int lookahead() {
    return all.lookahead();
  }
}
