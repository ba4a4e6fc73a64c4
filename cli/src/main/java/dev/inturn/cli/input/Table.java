package dev.inturn.cli.input;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.text.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import org.jspecify.annotations.Nullable;

/** One source as rows of cells, under {@code --colsep}, {@code --csv} or {@code --header}. */
final class Table implements Rows {
  private final Rows source;
  private final boolean csv;
  private final boolean trims;
  private @Nullable Pattern separator;
  private final List<String> columns = new ArrayList<>();
  private @Nullable Row first;

  /** Reads the header, if there is to be one. */
  Table(Rows source, CommandLine line) {
    OptionValue colsep = line.value(Option.COLSEP);
    this.source = source;
    this.csv = line.has(Option.CSV);
    this.separator = colsep == null || csv ? null : pattern(colsep);
    this.trims = separator != null;
    Row header = hasHeader(line) ? next() : null;
    if (header == null) {
      return;
    }
    if (!hasCells(line) && header.values().getFirst().contains("\t")) {
      separator = Pattern.compile("\t");
      header = split(header, separator);
      first = header;
    }
    header.values().forEach(name -> columns.add(name.strip()));
  }

  static boolean hasCells(CommandLine line) {
    return line.has(Option.CSV) || line.has(Option.COLSEP);
  }

  static boolean hasHeader(CommandLine line) {
    OptionValue header = line.value(Option.HEADER);
    if (header != null && !header.text().equals(":")) {
      throw header.isNot("a colon, for the first line");
    }
    return header != null;
  }

  /** Returns the separator of a CSV file, if the user has chosen one. */
  static @Nullable String csvSeparator(CommandLine line) {
    OptionValue colsep = line.value(Option.COLSEP);
    if (colsep == null) {
      return null;
    }
    String text = colsep.text().equals("\\|") ? "|" : Bytes.unescape(colsep.text());
    if (text.length() != 1 || "\"\r\n".contains(text)) {
      throw colsep.isNot("one character under --csv, other than a quote or a line end");
    }
    return text;
  }

  private static Pattern pattern(OptionValue colsep) {
    String text = colsep.text();
    try {
      Pattern pattern = Pattern.compile(text.length() == 1 ? Pattern.quote(text) : text);
      if (!text.isEmpty()) {
        return pattern;
      }
    } catch (PatternSyntaxException _) {
      // Refused below.
    }
    throw colsep.isNot("a character or a regular expression");
  }

  List<String> columns() {
    return columns;
  }

  @Override
  public @Nullable Row next() {
    for (Row read = source.next(); read != null; read = source.next()) {
      Row row = separator == null ? read : split(read, separator);
      if ((!csv && separator == null) || !String.join("", row.values()).isBlank()) {
        return fitted(row);
      }
    }
    return null;
  }

  private Row split(Row row, Pattern separator) {
    List<String> cells = new ArrayList<>();
    for (String cell : separator.split(row.values().getFirst(), -1)) {
      cells.add(trims ? cell.strip() : cell);
    }
    return row.with(cells);
  }

  /** Without a header or CSV, rows may differ in length, and a placeholder tells what is short. */
  private Row fitted(Row row) {
    if (first == null) {
      first = row;
    }
    List<String> cells = row.values();
    int width = first.values().size();
    if (cells.size() == width || (!csv && columns.isEmpty())) {
      return row;
    }
    if (cells.size() > width && String.join("", cells.subList(width, cells.size())).isBlank()) {
      return row.with(cells.subList(0, width));
    }
    throw row.fault(
        "has "
            + cells.size()
            + (cells.size() == 1 ? " cell" : " cells")
            + ", but "
            + first.unit()
            + " "
            + first.number()
            + " has "
            + width);
  }
}
