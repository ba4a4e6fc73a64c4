package dev.inturn.cli.input;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** Several sources as one. The first source is streamed; the others are kept as they are read. */
final class Combinations {
  private Combinations() {}

  /** Returns each row of the left with every row of the right. */
  static Rows product(Rows left, Rows right) {
    Replay inner = new Replay(right);
    return new Rows() {
      private @Nullable Row outer;
      private int index;

      @Override
      public @Nullable Row next() {
        if (outer == null || inner.get(index) == null) {
          outer = left.next();
          index = 0;
        }
        if (outer == null) {
          return null;
        }
        Row row = inner.get(index++);
        return row == null ? null : row.after(outer);
      }
    };
  }

  /** Returns rows side by side until either source ends. */
  static Rows pairs(Rows left, Rows right) {
    return () -> {
      Row first = left.next();
      if (first == null) {
        return null;
      }
      Row second = right.next();
      return second == null ? null : second.after(first);
    };
  }

  /** Returns rows side by side until the longest source ends; the others start over. */
  static Rows linked(List<Rows> sources) {
    List<Replay> replays = sources.stream().map(Replay::new).toList();
    return new Rows() {
      private long index;

      @Override
      public @Nullable Row next() {
        Row joined = null;
        boolean fresh = false;
        for (Replay replay : replays) {
          // A source that has outlasted all others never starts over.
          boolean isLast =
              index > 0 && replays.stream().allMatch(other -> other.ended || other.equals(replay));
          Row row =
              isLast && !replay.ended && index >= replay.rows.size()
                  ? replay.source.next()
                  : replay.get(index);
          fresh |= row != null;
          if (replay.rows.isEmpty()) {
            return null;
          }
          row = row == null ? replay.rows.get((int) (index % replay.rows.size())) : row;
          joined = joined == null ? row : row.after(joined);
        }
        index++;
        return fresh ? joined : null;
      }
    };
  }

  private static final class Replay {
    private final HeldRows held = new HeldRows("combining the sources");
    final List<Row> rows = held.rows;
    private final Rows source;
    private boolean ended;

    Replay(Rows source) {
      this.source = source;
    }

    @Nullable Row get(long index) {
      while (index >= rows.size() && !ended) {
        Row row = source.next();
        ended = row == null;
        if (row != null) {
          held.add(row);
        }
      }
      return index < rows.size() ? rows.get((int) index) : null;
    }
  }
}
