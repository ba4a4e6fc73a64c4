package dev.inturn.cli.input;

import dev.inturn.cli.config.TableConfig;
import dev.inturn.cli.text.UserPattern;
import dev.inturn.cli.text.Warnings;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One source as rows of cells, under {@code --colsep}, {@code --csv} or {@code --header}. */
final class Table implements Rows {
  private static final UserPattern TAB = UserPattern.literal("\t");

  private final Rows source;
  private final TableConfig config;
  private final Predicate<Row> keeps;
  private final Warnings warnings;
  private @Nullable UserPattern separator;
  private final boolean csv;
  private final List<String> columns = new ArrayList<>();
  private @Nullable Row first;

  /**
   * Reads the header, if there is to be one.
   *
   * @param keeps drops the rows whose cells are all empty
   */
  Table(Rows source, TableConfig config, Predicate<Row> keeps, Warnings warnings) {
    this.source = source;
    this.config = config;
    this.keeps = keeps;
    this.warnings = warnings;
    this.separator = config.cells() instanceof TableConfig.Split split ? split.separator() : null;
    this.csv = config.cells() instanceof TableConfig.Csv;
    Row header = config.header() ? next() : null;
    if (header == null) {
      return;
    }
    if (!config.hasCells() && header.values().getFirst().contains("\t")) {
      separator = TAB;
      header = split(header, TAB);
      first = header;
    }
    header.values().forEach(name -> columns.add(name.strip()));
  }

  List<String> columns() {
    return columns;
  }

  @Override
  public @Nullable Row next() {
    for (Row read = source.next(); read != null; read = source.next()) {
      Row row = separator == null ? read : split(read, separator);
      if (!config.checksRows() && !csv) {
        return row;
      } else if ((!csv && separator == null) || keeps.test(row)) {
        return config.checksRows() ? fitted(row) : row;
      }
    }
    return null;
  }

  private Row split(Row row, UserPattern separator) {
    List<String> cells = separator.split(row.values().getFirst());
    for (String cell : cells) {
      if (config.checksRows() && isQuoted(cell.strip())) {
        warnings.warn(
            "quoted cell",
            row.place()
                + ": a cell starts with a quote, which only --csv reads as quoting; add --csv if the"
                + " file quotes its cells");
      }
    }
    return row.with(cells);
  }

  /** A cell that a quoted separator has cut short lacks its closing quote. */
  private static boolean isQuoted(String cell) {
    if (!cell.startsWith("\"")) {
      return false;
    }
    String inner = cell.substring(1).replace("\"\"", "");
    return inner.indexOf('"') < 0 || inner.indexOf('"') == inner.length() - 1;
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
