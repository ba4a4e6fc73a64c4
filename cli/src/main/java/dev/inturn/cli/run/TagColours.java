package dev.inturn.cli.run;

import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The colours of {@code --ctag}. A job gets the one that it gets in GNU parallel. */
final class TagColours {
  static final String RESET = "\033[m";

  /** Ranges of a terminal's 256 colours, as backgrounds. */
  private static final String UNDER_BLACK =
      "6-7 9-11 13-15 40-51 75-87 113-123 147-159 171-182 185-231 249-254";

  private static final String UNDER_WHITE =
      "1-9 12-13 16-45 52-81 88-114 124-149 160-178 180-180 182-184 196-214 232-250";
  private static final List<String> ALL =
      shuffled(Stream.concat(codes(UNDER_BLACK, "000"), codes(UNDER_WHITE, "231")).toList());

  private TagColours() {}

  /** Returns what colours the rest of a line. */
  static String of(long job) {
    return ALL.get((int) (job % ALL.size()));
  }

  private static Stream<String> codes(String backgrounds, String text) {
    return Stream.of(backgrounds.split(" ", -1))
        .map(range -> range.split("-", 2))
        .flatMap(
            ends ->
                IntStream.rangeClosed(Integer.parseInt(ends[0]), Integer.parseInt(ends[1])).boxed())
        .map(
            colour ->
                "\033[48;5;"
                    + Integer.toString(1000 + colour).substring(1)
                    + ";38;5;"
                    + text
                    + "m\033[K");
  }

  /** Keeps similar colours apart. */
  private static List<String> shuffled(List<String> codes) {
    return IntStream.range(0, codes.size())
        .boxed()
        .sorted(Comparator.comparingInt(index -> index % 23 * 7 - index % 7))
        .map(codes::get)
        .toList();
  }
}
