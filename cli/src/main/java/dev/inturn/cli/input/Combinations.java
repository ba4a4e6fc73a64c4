package dev.inturn.cli.input;

import java.util.ArrayList;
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
      private int index;

      @Override
      public @Nullable Row next() {
        Row joined = null;
        boolean fresh = false;
        for (Replay replay : replays) {
          Row row = replay.get(index);
          fresh |= row != null;
          if (replay.rows.isEmpty()) {
            return null;
          }
          row = row == null ? replay.rows.get(index % replay.rows.size()) : row;
          joined = joined == null ? row : row.after(joined);
        }
        index++;
        return fresh ? joined : null;
      }
    };
  }

  private static final class Replay {
    final List<Row> rows = new ArrayList<>();
    private final Rows source;
    private boolean ended;

    Replay(Rows source) {
      this.source = source;
    }

    @Nullable Row get(int index) {
      while (index >= rows.size() && !ended) {
        Row row = source.next();
        ended = row == null;
        if (row != null) {
          rows.add(row);
        }
      }
      return index < rows.size() ? rows.get(index) : null;
    }
  }
}
