package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.InputSource;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Inputs that become the jobs' arguments: where they come from, and how they are cut and cleaned.
 *
 * @param sources those that were named, or else standard input
 */
public record ListConfig(
    List<InputSource> sources,
    Combining combining,
    Cutting cutting,
    Cleaning cleaning,
    TableConfig table)
    implements InputConfig {
  /**
   * How several sources become one list.
   *
   * @param emptySourceIsOneInput whether one of several sources counts as one empty input if it has
   *     none, unless all have none
   */
  public record Combining(boolean linked, boolean shuffled, boolean emptySourceIsOneInput) {}

  /**
   * Where an input ends.
   *
   * @param delimiter what ends an input exactly, or null for any line end
   * @param cutsWords whether the delimiter also cuts the words after {@code :::}
   * @param joinsLines whether a line that ends in a blank goes on in the next
   */
  public record Cutting(@Nullable String delimiter, boolean cutsWords, boolean joinsLines) {}

  /**
   * What is left out.
   *
   * @param end the input that ends a source
   * @param trim {@code l}, {@code r}, both or neither
   */
  public record Cleaning(
      boolean skipsFirstLine, @Nullable String end, Blanks blanks, String trim) {}

  /** What becomes of inputs that hold only white space. */
  public enum Blanks {
    KEPT,
    DROPPED_FROM_FILES,
    DROPPED
  }

  static ListConfig of(CommandLine line) {
    return of(line, sources(line));
  }

  static ListConfig of(CommandLine line, List<InputSource> sources) {
    String delimiter = delimiter(line);
    TableConfig table = TableConfig.of(line);
    OptionValue end = line.value(Option.END_OF_INPUT, Option.END_OF_INPUT_OPTIONAL);
    Blanks usual = delimiter == null && !line.isGnu() ? Blanks.DROPPED_FROM_FILES : Blanks.KEPT;
    return new ListConfig(
        sources,
        new Combining(line.has(Option.LINK), line.has(Option.SHUFFLE), line.isGnu()),
        new Cutting(delimiter, line.isGnu(), BatchConfig.lines(line) > 0 && !line.has(Option.CSV)),
        new Cleaning(
            line.has(Option.SKIP_FIRST_LINE),
            end == null || end.text().isEmpty() ? null : end.text(),
            line.has(Option.NO_RUN_IF_EMPTY) ? Blanks.DROPPED : usual,
            trim(
                line.value(Option.TRIM),
                table.cells() instanceof TableConfig.Split && line.has(Option.COLSEP))),
        table);
  }

  @Override
  public ListConfig list() {
    return this;
  }

  @Override
  public boolean readsStandardInput() {
    for (InputSource source : sources) {
      if (source.isStandardInput()) {
        return true;
      }
    }
    return false;
  }

  private static List<InputSource> sources(CommandLine line) {
    int readers = 0;
    for (InputSource source : line.sources()) {
      if (source.isStandardInput() && ++readers > 1) {
        throw new CommandError("standard input (-) can be only one of the sources");
      }
    }
    return line.sources().isEmpty()
        ? List.of(InputSource.ofFile(InputSource.STANDARD_INPUT, false))
        : line.sources();
  }

  private static @Nullable String delimiter(CommandLine line) {
    OptionValue value = line.value(Option.DELIMITER);
    if (value != null) {
      return Bytes.unescape(value.nonEmpty());
    }
    return line.has(Option.NULL) ? "\0" : line.isGnu() && !line.has(Option.CSV) ? "\n" : null;
  }

  private static String trim(@Nullable OptionValue sides, boolean splits) {
    if (sides != null && !Option.TRIM.definition.choices.contains(sides.text())) {
      throw sides.isNot("n, l, r, lr or rl");
    }
    return sides != null ? sides.text() : splits ? "lr" : "n";
  }
}
