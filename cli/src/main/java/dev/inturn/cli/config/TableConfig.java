package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.UserPattern;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How an input is split into cells.
 *
 * @param header whether the first row names the columns
 * @param checksRows whether empty rows are dropped, and a row of another length is an error
 */
public record TableConfig(Cells cells, boolean header, boolean checksRows) {
  /** The ways to find a row's cells. */
  public sealed interface Cells {}

  /** The input is one value. */
  public record Whole() implements Cells {}

  /** The input is cut at each match, without regard to quotes. */
  public record Split(UserPattern separator) implements Cells {}

  /** The source is CSV, with a separator that the user may have chosen. */
  public record Csv(@Nullable String separator) implements Cells {}

  static TableConfig of(CommandLine line) {
    OptionValue colsep = line.value(Option.COLSEP);
    Cells cells =
        line.has(Option.CSV)
            ? new Csv(colsep == null ? null : csvSeparator(colsep))
            : colsep != null
                ? new Split(separator(colsep, line.isGnu()))
                : line.isGnu() && line.has(Option.HEADER)
                    ? new Split(UserPattern.literal("\t"))
                    : new Whole();
    return new TableConfig(cells, hasHeader(line), !line.isGnu());
  }

  /** Tells whether a row can have more values than there are sources. */
  public boolean hasCells() {
    return !(cells instanceof Whole);
  }

  private static UserPattern separator(OptionValue colsep, boolean gnu) {
    boolean literal = colsep.nonEmpty().length() == 1 && !(gnu && ".|".contains(colsep.text()));
    return literal ? UserPattern.literal(colsep.text()) : colsep.pattern();
  }

  private static boolean hasHeader(CommandLine line) {
    OptionValue header = line.value(Option.HEADER);
    boolean anyValue = line.isGnu() || line.has(Option.PIPE) || line.has(Option.PIPE_PART);
    if (header != null && !anyValue && !List.of(":", "1").contains(header.text())) {
      throw header.isNot("a colon, for the first line");
    }
    if (header != null
        && header.text().equals("0")
        && line.value(Option.PIPE, Option.PIPE_PART) == null) {
      throw header.isNot(
          "a colon, for the first line, since inturn does not name columns after files");
    }
    return header != null;
  }

  private static String csvSeparator(OptionValue colsep) {
    String text = colsep.text().equals("\\|") ? "|" : Bytes.unescape(colsep.text());
    if (text.length() != 1 || "\"\r\n".contains(text)) {
      throw colsep.isNot("one character under --csv, other than a quote or a line end");
    }
    return text;
  }
}
