package dev.inturn.cli.input;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.config.ListConfig;
import dev.inturn.cli.config.TableConfig;
import dev.inturn.cli.options.InputSource;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.InputFiles;
import dev.inturn.cli.text.Warnings;
import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.ListIterator;
import org.jspecify.annotations.Nullable;

/**
 * The rows of one source, cut and cleaned as the options say. It counts the blank lines it drops.
 */
final class SourceRows implements Rows {
  private final Rows rows;
  private final List<String> columns;
  private final Deque<Row> ahead = new ArrayDeque<>();
  private long blanks;
  private @Nullable Row lastBlank;
  private long count;
  private boolean ended;

  /** Opens the source, and reads its header if there is to be one. */
  SourceRows(InputSource source, boolean first, ListConfig config, Warnings warnings) {
    Rows read = open(source, config);
    ListConfig.Cleaning cleaning = config.cleaning();
    if (first && cleaning.skipsFirstLine()) {
      read = read.filter(row -> row.number() > 1);
    }
    String end = cleaning.end();
    if (end != null) {
      read = read.until(row -> row.values().equals(List.of(end)));
    }
    if (cleaning.blanks() == ListConfig.Blanks.DROPPED) {
      read = read.filter(row -> !row.isBlank());
    } else if (source.file() != null && cleaning.blanks() == ListConfig.Blanks.DROPPED_FROM_FILES) {
      read =
          read.filter(
              row ->
                  keeps(
                      row,
                      String.join("", row.values()).chars().allMatch(c -> c == ' ' || c == '\t')));
    }
    if (config.cutting().joinsLines()) {
      read = joiningLines(read);
    }
    if (config.table().hasCells() || config.table().header()) {
      Table table = new Table(read, config.table(), row -> keeps(row, row.isBlank()), warnings);
      columns = table.columns();
      read = table;
      blanks = 0;
    } else {
      columns = List.of();
    }
    read = cleaning.trim().contains("l") ? read.map(String::stripLeading) : read;
    rows = cleaning.trim().contains("r") ? read.map(String::stripTrailing) : read;
  }

  private boolean keeps(Row row, boolean blank) {
    if (blank) {
      blanks++;
      lastBlank = row;
    }
    return !blank;
  }

  private static Rows open(InputSource source, ListConfig config) {
    String file = source.file();
    String name = file == null ? ":::" : InputFiles.name(file);
    String delimiter = config.cutting().delimiter();
    if (config.table().cells() instanceof TableConfig.Csv csv) {
      InputStream in = file == null ? joined(source, "\n") : InputFiles.stream(file);
      return new CsvRows(name, in, csv.separator());
    } else if (file != null) {
      return new Records(name, InputFiles.stream(file), delimiter);
    } else if (config.cutting().cutsWords() && delimiter != null) {

      return new Records(name, joined(source, delimiter), delimiter);
    }
    ListIterator<String> words = source.values().listIterator();
    return () ->
        words.hasNext() ? new Row(List.of(words.next()), name, "input", words.nextIndex()) : null;
  }

  private static InputStream joined(InputSource source, String end) {
    StringBuilder text = new StringBuilder();
    source.values().forEach(value -> text.append(value).append(end));
    return new ByteArrayInputStream(Bytes.toArray(text.toString()));
  }

  private static Rows joiningLines(Rows lines) {
    return () -> {
      Row row = lines.next();
      for (Row next = row; row != null && next != null && endsInBlank(next); ) {
        next = lines.next();
        if (next != null) {
          row = row.with(List.of(row.checked(row.values().getFirst() + next.values().getFirst())));
        }
      }
      return row;
    };
  }

  private static boolean endsInBlank(Row line) {
    return line.values().getFirst().endsWith(" ") || line.values().getFirst().endsWith("\t");
  }

  List<String> columns() {
    return columns;
  }

  @Override
  public @Nullable Row next() {
    return !ahead.isEmpty() || readAhead() ? ahead.removeFirst() : null;
  }

  /** Reads a row, which {@link #next} still returns. Returns false at the end. */
  boolean readAhead() {
    Row row = ended ? null : rows.next();
    ended = row == null;
    if (row != null) {
      count++;
      ahead.add(row);
    }
    return !ended;
  }

  /** Returns how many rows have been read. */
  long count() {
    return count;
  }

  boolean hasEnded() {
    return ended;
  }

  /** Returns how many blank lines have been dropped since the header. */
  long blanks() {
    return blanks;
  }

  /** Returns the last of them. */
  Row lastBlank() {
    return requireNonNull(lastBlank);
  }
}
