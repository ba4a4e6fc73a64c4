package dev.inturn.engine.journal;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;

/**
 * Finds records by their ids, in 24 to 28 bytes for each. It is a hash table that holds hashes and
 * offsets, so the caller compares the ids in the file. Not thread-safe.
 *
 * <p>Records are numbered from 1. Each is in one linked list: that of its bucket, or that of the
 * records which the present run has used.
 */
final class RecordIndex {
  /** Tells whether the record at an offset is the one that is looked for. */
  interface Match {
    boolean test(long offset) throws IOException;
  }

  private static final int NONE = 0;
  private static final int MOST_RECORDS = 1 << 30;

  // The ints of a record.
  private static final int NEXT = 0;
  private static final int HASH = 1;
  private static final int POSITION = 2;
  private static final int OFFSET_HIGH = 3;
  private static final int OFFSET_LOW = 4;
  private static final int INTS = 5;

  /** Records are held in pages, so that growing copies none. */
  private static final int PAGE = 1024;

  /** Chosen by chance, so that no list of inputs makes the ids collide. */
  private final long seed = ThreadLocalRandom.current().nextLong();

  private final List<int[]> pages = new ArrayList<>();
  private int[] buckets = new int[16];

  /** The buckets whose records are in the order of their positions. */
  private final BitSet sorted = new BitSet();

  private int count;
  private int used = NONE;

  private int get(int record, int field) {
    return pages.get(record / PAGE)[record % PAGE * INTS + field];
  }

  private void set(int record, int field, int value) {
    pages.get(record / PAGE)[record % PAGE * INTS + field] = value;
  }

  private int hash(byte[] id) {
    long hash = seed;
    for (byte next : id) {
      hash = (hash + next) * 0x9E3779B97F4A7C15L;
      hash ^= hash >>> 32;
    }
    return (int) ((hash * 0x9E3779B97F4A7C15L) >>> 32);
  }

  /** Adds a record, while none is used. */
  void add(byte[] id, int position, long offset) throws IOException {
    if (count == MOST_RECORDS) {
      throw new IOException("it has more than " + MOST_RECORDS + " records");
    } else if (count == buckets.length) {
      buckets = new int[2 * count];
      for (int record = 1; record <= count; record++) {
        link(record);
      }
    }
    if ((count + 1) / PAGE == pages.size()) {
      pages.add(new int[PAGE * INTS]);
    }
    count++;
    set(count, HASH, hash(id));
    set(count, POSITION, position);
    set(count, OFFSET_HIGH, (int) (offset >>> 32));
    set(count, OFFSET_LOW, (int) offset);
    link(count);
  }

  private void link(int record) {
    int bucket = get(record, HASH) & (buckets.length - 1);
    set(record, NEXT, buckets[bucket]);
    buckets[bucket] = record;
    sorted.clear(bucket);
  }

  /**
   * Uses up a record with this id, and returns its offset or {@link Bookmark#NO_RECORD}. Of
   * several, it takes that of the earliest input, so equal inputs get their results in the same
   * order again.
   */
  long take(byte[] id, Match match) throws IOException {
    int hash = hash(id);
    int bucket = hash & (buckets.length - 1);
    sort(bucket);
    int before = NONE;
    for (int record = buckets[bucket];
        record != NONE;
        before = record, record = get(record, NEXT)) {
      long offset =
          (long) get(record, OFFSET_HIGH) << 32 | Integer.toUnsignedLong(get(record, OFFSET_LOW));
      if (get(record, HASH) == hash && match.test(offset)) {
        if (before == NONE) {
          buckets[bucket] = get(record, NEXT);
        } else {
          set(before, NEXT, get(record, NEXT));
        }
        set(record, NEXT, used);
        used = record;
        return offset;
      }
    }
    return Bookmark.NO_RECORD;
  }

  private void sort(int bucket) {
    int length = 0;
    for (int record = sorted.get(bucket) ? NONE : buckets[bucket];
        record != NONE;
        record = get(record, NEXT)) {
      length++;
    }
    if (length < 2) {
      return;
    }
    long[] order = new long[length];
    for (int i = 0; i < length; i++) {
      int record = buckets[bucket];
      order[i] = (long) get(record, POSITION) << 32 | record;
      buckets[bucket] = get(record, NEXT);
    }
    Arrays.sort(order);
    for (int i = length - 1; i >= 0; i--) {
      link((int) order[i]);
    }
    sorted.set(bucket);
  }

  /** Makes the records that were used available again, for the next run. */
  void restore() {
    while (used != NONE) {
      int record = used;
      used = get(record, NEXT);
      link(record);
    }
  }
}
