package dev.inturn.cli.results;

import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.template.TextTemplate;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Printable;
import dev.inturn.cli.text.Warnings;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.UUID;

/**
 * Where {@code --results} puts a job's files: GNU parallel's layout, within the user's directory.
 */
public final class ResultPaths {
  private static final int LONGEST_NAME = 255;

  /** The names of a job's three files, as byte strings. */
  record Names(String stdout, String stderr, String sequence) {}

  private final TextTemplate template;
  private final List<String> columns;
  private final SeenPaths seen = new SeenPaths();
  private long latestShared;
  private final int perRow;
  private final boolean cutsAndEscapesTabs;

  /**
   * Takes the value of {@code --results}.
   *
   * @param columns the names from the header, if there is one
   * @param perRow how many values a row has, if a job can have several rows
   * @param cutsAndEscapesTabs whether a long name is only cut, although two inputs may then share
   *     it
   */
  public ResultPaths(
      TextTemplate template, List<String> columns, int perRow, boolean cutsAndEscapesTabs) {
    this.template = template;
    this.columns = columns;
    this.perRow = perRow;
    this.cutsAndEscapesTabs = cutsAndEscapesTabs;
  }

  /** Returns the names, or throws an error if an input would lead out of the directory. */
  Names of(CommandJob job, int slot) {
    PlaceholderValues values = job.binding.inSlot(slot);
    String base = template.text(values);
    if (template.isFixed()) {
      // The last is GNU parallel's name for no input.
      base +=
          "/"
              + (values.values().isEmpty()
                  ? "1/\\0noarg/"
                  : job.isPiped() ? "" : directories(values.values()));
    } else if (!template.prefix().isEmpty()) {
      requireInside(base);
    }
    return base.endsWith("/")
        ? new Names(base + "stdout", base + "stderr", base + "seq")
        : new Names(base, base + ".err", base + ".seq");
  }

  /** Checks a job's names before the job runs. Ask once for each job, on one thread. */
  public void check(CommandJob job, Warnings warnings) {
    Names names = of(job, 1);
    for (String name : List.of(names.stdout(), names.stderr(), names.sequence())) {
      if (!seen.add(name)) {
        latestShared = job.position;
        warnings.warn(
            "shared results",
            "--results: job "
                + job.number()
                + " and an earlier job both write "
                + Printable.excerpt(name)
                + ", so one overwrites the other; put {#} into the path");
      }
    }
  }

  /** Tells whether an earlier job of this run has a path of the job that was checked last. */
  boolean isShared(CommandJob job) {
    return job.position == latestShared;
  }

  private void requireInside(String path) {
    String directory = template.prefix().substring(0, template.prefix().lastIndexOf('/') + 1);
    if (List.of(path.substring(directory.length()).split("/", -1)).contains("..")) {
      throw new CommandError(
          "--results: "
              + Printable.excerpt(path)
              + " could lead out of "
              + (directory.isEmpty() ? "this directory" : directory)
              + "; use {/} or {#}, or a directory without placeholders");
    }
  }

  /** Returns a name and a value for each input: by name under a header, else by position. */
  private String directories(List<String> values) {
    StringBuilder path = new StringBuilder();
    for (int start = 0; start < values.size(); start += Math.min(perRow, values.size())) {
      List<String> pairs = new ArrayList<>();
      for (int i = 0; i < perRow && start + i < values.size(); i++) {
        // GNU parallel leaves the slashes in a column's name.
        String name =
            i < columns.size()
                ? columns.get(i).replaceAll("(?<![^/])\\.\\.(?![^/])", "\\\\..")
                : Integer.toString(i + 1);
        pairs.add(name + "\0" + escaped(values.get(start + i)) + "/");
      }
      if (!columns.isEmpty()) {
        Collections.sort(pairs);
      }
      pairs.forEach(pair -> path.append(pair.replace('\0', '/')));
    }
    return path.toString();
  }

  private String escaped(String value) {
    String name = value.equals("..") ? "\\.." : value.replace("\\", "\\\\").replace("/", "\\_");
    name = cutsAndEscapesTabs ? name.replace("\t", "\\t") : name;
    if (name.length() <= LONGEST_NAME) {
      return name;
    }
    String hash = cutsAndEscapesTabs ? "" : "-" + UUID.nameUUIDFromBytes(Bytes.toArray(value));
    return name.substring(0, LONGEST_NAME - hash.length()) + hash;
  }
}
