package dev.inturn.cli.input;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps dropped blank lines from shifting the pairs of sources that advance together.
 *
 * <p>Nothing is shifted while all sources have dropped equally many. Once they differ, the blanks
 * were either padding or missing values. They count as padding only if the sources then turn out to
 * be equally long, so these are read to their end before another pair is let through.
 */
final class PairCheck implements Rows {
  private static final int MOST_ROWS_AHEAD = 1_000_000;

  private final Rows pairs;
  private final List<SourceRows> sources;

  /** For each source, the blanks before its latest row. Those after its last row shift nothing. */
  private final long[] blanks;

  private final boolean repeats;
  private boolean equallyLong;

  PairCheck(Rows pairs, List<SourceRows> sources, boolean repeats) {
    this.repeats = repeats;
    this.pairs = pairs;
    this.sources = sources;
    this.blanks = new long[sources.size()];
  }

  @Override
  public @Nullable Row next() {
    Row pair = pairs.next();
    if (pair == null || equallyLong) {
      return pair;
    }
    int most = -1;
    long fewest = Long.MAX_VALUE;
    for (int i = 0; i < blanks.length; i++) {
      SourceRows source = sources.get(i);
      blanks[i] = source.hasEnded() ? blanks[i] : source.blanks();
      if (!fitsAnywhere(source)) {
        most = most < 0 || blanks[i] > blanks[most] ? i : most;
        fewest = Math.min(fewest, blanks[i]);
      }
    }
    if (most >= 0 && blanks[most] > fewest) {
      requireEqualLengths(sources.get(most).lastBlank());
    }
    return pair;
  }

  /** A single input that {@code --link} repeats cannot be shifted. */
  private boolean fitsAnywhere(SourceRows source) {
    return repeats && source.hasEnded() && source.count() == 1;
  }

  private void requireEqualLengths(Row blank) {
    sources.forEach(SourceRows::readAhead);
    List<SourceRows> compared = sources.stream().filter(source -> !fitsAnywhere(source)).toList();
    for (int rows = 0;
        compared.size() > 1
            && rows < MOST_ROWS_AHEAD
            && compared.stream().noneMatch(SourceRows::hasEnded);
        rows++) {
      compared.forEach(SourceRows::readAhead);
    }
    equallyLong =
        compared.size() <= 1
            || compared.stream()
                .allMatch(
                    source -> source.hasEnded() && source.count() == compared.getFirst().count());
    if (!equallyLong) {
      throw blank.fault(
          "this line is blank, and dropping it would shift the pairs after it; remove it, or keep"
              + " blank lines as inputs with -d '\\n'");
    }
  }
}
