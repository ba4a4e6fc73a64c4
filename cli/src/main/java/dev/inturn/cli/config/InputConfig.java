package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.InputSource;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where inputs come from, and how they are cut and cleaned.
 *
 * @param sources those that were named, or else standard input
 * @param delimiter what ends an input exactly, or null for any line end
 * @param separator what splits an input into cells, outside CSV
 * @param csvSeparator the separator of CSV, if the user has chosen one
 * @param trim {@code l}, {@code r}, both or neither
 * @param end the input that ends a source
 * @param joinsLines whether a line that ends in a blank goes on in the next
 * @param exact whether every line is an input as it stands, and rows may differ in length
 */
public record InputConfig(
    List<InputSource> sources,
    @Nullable String delimiter,
    boolean linked,
    @Nullable Pattern separator,
    boolean csv,
    @Nullable String csvSeparator,
    boolean header,
    boolean skipsFirstLine,
    boolean dropsEmpty,
    String trim,
    @Nullable String end,
    boolean joinsLines,
    boolean shuffled,
    boolean exact) {

  static InputConfig of(CommandLine line) {
    OptionValue colsep = line.value(Option.COLSEP);
    OptionValue end = line.value(Option.END_OF_INPUT, Option.END_OF_INPUT_OPTIONAL);
    boolean csv = line.has(Option.CSV);
    boolean splits = colsep != null && !csv;
    return new InputConfig(
        sources(line),
        delimiter(line),
        line.has(Option.LINK),
        colsep != null && splits ? separator(colsep, line.isGnu()) : null,
        csv,
        colsep != null && csv ? csvSeparator(colsep) : null,
        hasHeader(line),
        line.has(Option.SKIP_FIRST_LINE),
        line.has(Option.NO_RUN_IF_EMPTY),
        trim(line.value(Option.TRIM), splits),
        end == null || end.text().isEmpty() ? null : end.text(),
        line.value(Option.LINES, Option.LINES_OPTIONAL) != null,
        line.has(Option.SHUFFLE),
        line.isGnu());
  }

  /** Tells whether a row can have more values than there are sources. */
  public boolean hasCells() {
    return csv || separator != null;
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

  private static boolean hasHeader(CommandLine line) {
    OptionValue header = line.value(Option.HEADER);
    boolean anyValue = line.isGnu() || line.has(Option.PIPE) || line.has(Option.PIPE_PART);
    if (header != null && !anyValue && !List.of(":", "1").contains(header.text())) {
      throw header.isNot("a colon, for the first line");
    }
    return header != null;
  }

  private static String trim(@Nullable OptionValue sides, boolean splits) {
    if (sides != null && !Option.TRIM.definition.choices.contains(sides.text())) {
      throw sides.isNot("n, l, r, lr or rl");
    }
    return sides != null ? sides.text() : splits ? "lr" : "n";
  }

  private static Pattern separator(OptionValue colsep, boolean gnu) {
    boolean literal = colsep.nonEmpty().length() == 1 && !(gnu && ".|".contains(colsep.text()));
    return literal ? Pattern.compile(Pattern.quote(colsep.text())) : colsep.pattern();
  }

  private static String csvSeparator(OptionValue colsep) {
    String text = colsep.text().equals("\\|") ? "|" : Bytes.unescape(colsep.text());
    if (text.length() != 1 || "\"\r\n".contains(text)) {
      throw colsep.isNot("one character under --csv, other than a quote or a line end");
    }
    return text;
  }
}
