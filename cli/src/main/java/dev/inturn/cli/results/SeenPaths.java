package dev.inturn.cli.results;

import dev.inturn.cli.text.Bytes;
import java.util.StringJoiner;
import java.util.UUID;

/** The paths that a run has given to its jobs, as 64-bit hashes. For one thread. */
final class SeenPaths {
  /** Past so many, paths are still compared with the earlier ones, but not kept. */
  private static final int MOST = 3_000_000;

  /** An open hash table, in which 0 is a free place. */
  private long[] table = new long[64];

  private int size;

  /** Notes a path, and tells whether it is new. */
  boolean add(String path) {
    long hash = UUID.nameUUIDFromBytes(Bytes.toArray(normalized(path))).getMostSignificantBits();
    int place = placeOf(hash, table);
    if (table[place] != 0) {
      return false;
    }
    if (size < MOST) {
      table[place] = hash;
      if (++size > table.length / 4 * 3) {
        grow();
      }
    }
    return true;
  }

  private static String normalized(String path) {
    StringJoiner names = new StringJoiner("/", path.startsWith("/") ? "/" : "", "");
    for (String name : path.split("/", -1)) {
      if (!name.isEmpty() && !name.equals(".")) {
        names.add(name);
      }
    }
    return names.toString();
  }

  private void grow() {
    long[] larger = new long[2 * table.length];
    for (long hash : table) {
      larger[placeOf(hash, larger)] = hash;
    }
    table = larger;
  }

  private static int placeOf(long hash, long[] table) {
    int place = Long.hashCode(hash) & (table.length - 1);
    while (table[place] != 0 && table[place] != hash) {
      place = (place + 1) & (table.length - 1);
    }
    return place;
  }
}
