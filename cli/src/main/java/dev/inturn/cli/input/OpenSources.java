package dev.inturn.cli.input;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.config.ListConfig;
import dev.inturn.cli.options.InputSource;
import dev.inturn.cli.text.FileNames;
import dev.inturn.cli.text.Warnings;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/**
 * The sources of a command line, opened and combined.
 *
 * @param columns the names from the headers, if there are any
 * @param width the most values that a row can have
 */
public record OpenSources(Rows rows, List<String> columns, int width) {

  /** Opens every source now, so that a missing file is found before a job runs. */
  public static OpenSources open(ListConfig config, Warnings warnings) {
    List<SourceRows> all = new ArrayList<>();
    List<List<SourceRows>> groups = new ArrayList<>();
    List<String> columns = new ArrayList<>();
    for (InputSource source : config.sources()) {
      all.add(new SourceRows(source, all.isEmpty(), config, warnings));
      columns.addAll(all.getLast().columns());
      if (!source.paired()) {
        groups.add(new ArrayList<>());
      }
      groups.getLast().add(all.getLast());
    }
    int unnamed = config.table().hasCells() ? Integer.MAX_VALUE : all.size();
    int width = columns.isEmpty() ? unnamed : Math.max(columns.size(), all.size());
    Rows rows = combine(groups, all, config);
    if (config.combining().emptySourceIsOneInput() && all.size() > 1) {
      rows = rows.until(_ -> all.stream().allMatch(source -> source.count() == 0));
    }
    return new OpenSources(config.combining().shuffled() ? shuffled(rows) : rows, columns, width);
  }

  /** Tells whether every source is a list of words or a regular file. */
  public static boolean canBeReadTwice(ListConfig config) {
    for (InputSource source : config.sources()) {
      String file = source.file();
      if (file != null
          && (source.isStandardInput() || !Files.isRegularFile(FileNames.path(file)))) {
        return false;
      }
    }
    return true;
  }

  private static Rows combine(
      List<List<SourceRows>> groups, List<SourceRows> all, ListConfig config) {
    boolean links = config.combining().linked() && groups.size() > 1;
    List<Rows> parts = new ArrayList<>();
    for (List<SourceRows> group : groups) {
      Rows part = null;
      for (SourceRows source : group) {
        Rows rows =
            config.combining().emptySourceIsOneInput() && all.size() > 1
                ? neverEmpty(source)
                : source;
        part = part == null ? rows : Combinations.pairs(part, rows);
      }
      parts.add(
          group.size() > 1 && !links
              ? new PairCheck(requireNonNull(part), group, false)
              : requireNonNull(part));
    }
    if (links) {
      return new PairCheck(Combinations.linked(parts), all, true);
    }
    Rows product = parts.removeFirst();
    for (Rows part : parts) {
      product = Combinations.product(product, part);
    }
    return product;
  }

  /** Among several sources, GNU parallel takes one without inputs for one empty input. */
  private static Rows neverEmpty(Rows source) {
    boolean[] first = {true};
    return () -> {
      Row row = source.next();
      boolean missing = row == null && first[0];
      first[0] = false;
      return missing ? new Row(List.of(""), "an empty source", "input", 1) : row;
    };
  }

  private static Rows shuffled(Rows source) {
    List<Row> rows = new ArrayList<>();
    return () -> {
      if (rows.isEmpty()) {
        rows.addAll(source.toList("--shuf"));
        Collections.shuffle(rows);
      }
      return rows.isEmpty() ? null : rows.removeLast();
    };
  }
}
