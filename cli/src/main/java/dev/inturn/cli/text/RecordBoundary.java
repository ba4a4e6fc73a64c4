package dev.inturn.cli.text;

import java.nio.ByteBuffer;
import java.util.regex.MatchResult;
import org.jspecify.annotations.Nullable;

/** Finds the places where one record ends and the next begins. */
public interface RecordBoundary {
  /** Returns the boundaries that have exactly these bytes before and after them. */
  static RecordBoundary between(String end, String start) {
    return new Exact(Bytes.toArray(end + start), end.length());
  }

  /**
   * Returns the boundaries at the end of each match.
   *
   * @param start what a record starts with, if no boundary may lie inside that
   */
  static RecordBoundary after(UserPattern pattern, @Nullable UserPattern start) {
    return new RecordBoundary() {
      @Override
      public int next(ByteBuffer bytes, int from, int limit) {
        CharSequence text = Bytes.view(bytes, limit);
        MatchResult own = start == null ? null : start.matchAt(text, from);
        return pattern.endAfter(text, own == null ? from : Math.max(from, own.end() - 1));
      }

      @Override
      public boolean needsRecordStart() {
        return start != null;
      }

      @Override
      public String marker() {
        return pattern.pattern().pattern();
      }
    };
  }

  /** Returns the first boundary past {@code from} that the bytes up to the limit show, or -1. */
  int next(ByteBuffer bytes, int from, int limit);

  /** Returns the bytes or the pattern that are searched for. */
  String marker();

  /** Tells whether a search must start where a record does. */
  default boolean needsRecordStart() {
    return false;
  }

  /** Returns the last boundary past {@code from} that the bytes up to the limit show, or -1. */
  default int last(ByteBuffer bytes, int from, int limit) {
    int last = -1;
    for (int at = next(bytes, from, limit); at >= 0; at = next(bytes, at, limit)) {
      last = at;
    }
    return last;
  }

  /** Returns how many bytes after a boundary must be known to find it, as far as that is fixed. */
  default int lookahead() {
    return 0;
  }

  /** Returns how far a search that has failed must go back when there are more bytes. */
  default int overlap() {
    return 4096;
  }

  /** A boundary inside a fixed series of bytes. */
  final class Exact implements RecordBoundary {
    private static final long ONES = 0x0101010101010101L;

    private final byte[] marker;
    private final int before;

    private Exact(byte[] marker, int before) {
      this.marker = marker;
      this.before = before;
    }

    @Override
    public int next(ByteBuffer bytes, int from, int limit) {
      int last = limit - marker.length;
      long first = marker.length == 0 ? 0 : (marker[0] & 0xff) * ONES;
      for (int at = before == 0 ? from + 1 : from; at <= last; at++) {
        // Skips eight bytes at a time while none of them is the marker's first.
        for (; marker.length > 0 && at + Long.BYTES <= last; at += Long.BYTES) {
          long word = bytes.getLong(at) ^ first;
          if (((word - ONES) & ~word & (ONES << 7)) != 0) {
            break;
          }
        }
        if (isAt(bytes, at)) {
          return at + before;
        }
      }
      return -1;
    }

    @Override
    public int last(ByteBuffer bytes, int from, int limit) {
      for (int at = limit - marker.length; at >= from && at + before > from; at--) {
        if (isAt(bytes, at)) {
          return at + before;
        }
      }
      return -1;
    }

    private boolean isAt(ByteBuffer bytes, int at) {
      for (int i = 0; i < marker.length; i++) {
        if (bytes.get(at + i) != marker[i]) {
          return false;
        }
      }
      return true;
    }

    @Override
    public String marker() {
      return Bytes.of(marker);
    }

    @Override
    public int lookahead() {
      return marker.length - before;
    }

    @Override
    public int overlap() {
      return marker.length;
    }
  }
}
