package dev.inturn.io;

import static java.util.Objects.requireNonNull;

import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** Bytes that are put in any order and taken from the front. Not thread-safe. */
final class SparseBytes {
  private static final int PAGE = 16 << 10;

  private final Map<Long, byte[]> pages = new HashMap<>();

  /** What has been put, from start to end, with no two touching. */
  private final TreeMap<Long, Long> filled = new TreeMap<>();

  private long position;

  /** The offset of the next byte to take. */
  long position() {
    return position;
  }

  /** How many bytes can be taken. */
  long contiguous() {
    Map.Entry<Long, Long> front = filled.floorEntry(position);
    return front == null ? 0 : front.getValue() - position;
  }

  /** Skips what has been taken already. */
  void put(long offset, byte[] source, int from, int count) {
    long start = Math.max(offset, position);
    long end = offset + count;
    if (start >= end) {
      return;
    }
    for (long at = start; at < end; ) {
      int inPage = (int) (at % PAGE);
      int piece = (int) Math.min(PAGE - inPage, end - at);
      byte[] page = pages.computeIfAbsent(at / PAGE, number -> new byte[PAGE]);
      System.arraycopy(source, from + (int) (at - offset), page, inPage, piece);
      at += piece;
    }
    for (Map.Entry<Long, Long> other = filled.floorEntry(end);
        other != null && other.getValue() >= start;
        other = filled.floorEntry(end)) {
      start = Math.min(start, other.getKey());
      end = Math.max(end, other.getValue());
      filled.remove(other.getKey());
    }
    filled.put(start, end);
  }

  int take(byte[] target, int from, int most) {
    int count = (int) Math.min(most, contiguous());
    for (int done = 0; done < count; ) {
      int inPage = (int) (position % PAGE);
      int piece = Math.min(PAGE - inPage, count - done);
      long number = position / PAGE;
      System.arraycopy(requireNonNull(pages.get(number)), inPage, target, from + done, piece);
      if (inPage + piece == PAGE) {
        pages.remove(number);
      }
      position += piece;
      done += piece;
    }
    return count;
  }

  void clear() {
    pages.clear();
    filled.clear();
  }
}
