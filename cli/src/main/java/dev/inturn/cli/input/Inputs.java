package dev.inturn.cli.input;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.InputSource;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.FileNames;
import java.io.ByteArrayInputStream;
import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The sources of a command line, opened and combined.
 *
 * @param columns the names from the headers, if there are any
 * @param width the most values that a row can have
 */
public record Inputs(Rows rows, List<String> columns, int width) {
  /** For jobs that take no arguments. */
  public static final Inputs NONE = new Inputs(() -> null, List.of(), 0);

  private static final String STANDARD_INPUT = "-";

  /** Opens every source now, so that a missing file is found before a job runs. */
  public static Inputs open(CommandLine line) {
    line.exclude(Option.CSV, Option.NULL, Option.DELIMITER);
    List<Rows> groups = new ArrayList<>();
    List<String> columns = new ArrayList<>();
    List<InputSource> sources = sources(line);
    for (InputSource source : sources) {
      Rows rows = read(source, line);
      if (Table.hasCells(line) || Table.hasHeader(line)) {
        Table table = new Table(rows, line);
        columns.addAll(table.columns());
        rows = table;
      }
      groups.add(source.paired() ? Combinations.pairs(groups.removeLast(), rows) : rows);
    }
    int unnamed = Table.hasCells(line) ? Integer.MAX_VALUE : sources.size();
    int width = columns.isEmpty() ? unnamed : Math.max(columns.size(), sources.size());
    return new Inputs(combine(groups, line), columns, width);
  }

  /** Tells whether every source is a list of words or a regular file. */
  public static boolean canBeReadTwice(CommandLine line) {
    for (InputSource source : sources(line)) {
      String file = source.file();
      if (file != null
          && (file.equals(STANDARD_INPUT) || !Files.isRegularFile(FileNames.path(file)))) {
        return false;
      }
    }
    return true;
  }

  private static Rows read(InputSource source, CommandLine line) {
    String file = source.file();
    String delimiter = delimiter(line);
    if (!line.has(Option.CSV)) {
      return file == null
          ? words(source.values())
          : new Records(name(file), stream(file), delimiter);
    }
    byte[] words = Bytes.toArray(String.join("\n", source.values()));
    return file == null
        ? new CsvRows(":::", new ByteArrayInputStream(words), Table.csvSeparator(line))
        : new CsvRows(name(file), stream(file), Table.csvSeparator(line));
  }

  private static Rows combine(List<Rows> groups, CommandLine line) {
    if (line.has(Option.LINK) && groups.size() > 1) {
      return Combinations.linked(groups);
    }
    Rows product = groups.removeFirst();
    for (Rows group : groups) {
      product = Combinations.product(product, group);
    }
    return product;
  }

  /** Returns the sources that were named, or else standard input. */
  static List<InputSource> sources(CommandLine line) {
    InputSource standard = InputSource.ofFile(STANDARD_INPUT, false);
    int readers = 0;
    for (InputSource source : line.sources()) {
      if (STANDARD_INPUT.equals(source.file()) && ++readers > 1) {
        throw new CommandError("standard input (-) can be only one of the sources");
      }
    }
    return line.sources().isEmpty() ? List.of(standard) : line.sources();
  }

  /** Returns what ends each input, or null for any line end. */
  static @Nullable String delimiter(CommandLine line) {
    line.exclude(Option.NULL, Option.DELIMITER);
    OptionValue value = line.value(Option.DELIMITER);
    if (value == null) {
      return line.has(Option.NULL) ? "\0" : null;
    }
    if (value.text().isEmpty()) {
      throw value.isNot("one or more characters");
    }
    return Bytes.unescape(value.text());
  }

  static String name(String file) {
    return file.equals(STANDARD_INPUT) ? "standard input" : file;
  }

  static InputStream stream(String file) {
    if (file.equals(STANDARD_INPUT)) {
      return new FileInputStream(FileDescriptor.in);
    }
    try {
      Path path = FileNames.path(file);
      if (Files.isDirectory(path)) {
        throw new IOException(file.isEmpty() ? "the name is empty" : "Is a directory");
      }
      return Files.newInputStream(path);
    } catch (IOException e) {
      throw new CommandError("cannot read " + file, e);
    }
  }

  private static Rows words(List<String> values) {
    return new Rows() {
      private int index;

      @Override
      public @Nullable Row next() {
        return index == values.size()
            ? null
            : new Row(List.of(values.get(index++)), ":::", "input", index);
      }
    };
  }
}
