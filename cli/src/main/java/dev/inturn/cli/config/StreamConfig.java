package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.InputSource;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.OutsideQuotes;
import dev.inturn.cli.text.RecordBoundary;
import dev.inturn.cli.text.UserPattern;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** How a stream or files are cut into blocks, which are the jobs' standard input. */
public record StreamConfig(
    List<String> files,
    Reading reading,
    Sizing sizing,
    Header header,
    Handover handover,
    Blanks blanks)
    implements InputConfig {
  /** The most bytes in a block that is read. */
  public static final int LARGEST = 1 << 30;

  /** How the blocks get to the jobs. */
  public enum Reading {
    /** The stream is read from start to end, and each block is a job. */
    IN_SEQUENCE,
    /** The same, but the blocks are dealt to one job per slot. */
    ROUND_ROBIN,
    /** Each job reads its own part of a file. */
    IN_PLACE
  }

  /** What becomes of blocks and lines that hold only white space. */
  public enum Blanks {
    KEPT,
    BLOCKS_DROPPED,
    LINES_DROPPED
  }

  /** What a job's command finds its block in. */
  public enum Handover {
    STANDARD_INPUT,
    /** Standard input, and the placeholders stand for one empty input. */
    STANDARD_INPUT_WITH_EMPTY_VALUE,
    FILE
  }

  /**
   * Where a block ends.
   *
   * @param bytes the bytes in a block, or, if negative, the blocks per slot
   * @param records the records in a block in place of a size, or 0
   * @param multiple what the number of records in a block is a multiple of
   * @param longRecordEnlargesBlocks whether a record that does not fit makes all later blocks
   *     larger
   */
  public record Sizing(
      RecordBoundary boundary,
      long bytes,
      long records,
      int multiple,
      boolean longRecordEnlargesBlocks) {}

  /**
   * What comes before the first block's own bytes.
   *
   * @param lines how many lines each block repeats
   * @param pattern what each block repeats, if that is not a number of lines
   */
  public record Header(
      RecordBoundary lineEnd, boolean skipsFirstLine, int lines, @Nullable UserPattern pattern) {}

  static StreamConfig of(CommandLine line, OptionValue mode, ListConfig list) {
    if (line.command().isEmpty()) {
      throw new CommandError(mode.spelling() + " needs a command");
    }
    boolean seeks = line.has(Option.PIPE_PART);
    String delimiter = list.cutting().delimiter();
    RecordBoundary lineEnd =
        RecordBoundary.between(delimiter == null || line.isGnu() ? "\n" : delimiter, "");
    OptionValue count = line.value(Option.MAX_REPLACE_ARGS, Option.MAX_ARGS);
    int multiple = Math.max(1, BatchConfig.lines(line));
    OptionValue header = line.value(Option.HEADER);
    int headerLines =
        header == null ? 0 : header.text().equals(":") ? 1 : OptionValue.digits(header.text());
    return new StreamConfig(
        files(list.sources(), seeks, mode),
        seeks
            ? Reading.IN_PLACE
            : line.has(Option.ROUND_ROBIN) ? Reading.ROUND_ROBIN : Reading.IN_SEQUENCE,
        new Sizing(
            outsideQuotes(
                line.isGnu() && BatchConfig.lines(line) > 0 && count == null
                    ? lineEnd
                    : boundary(line, lineEnd),
                list),
            size(line.value(Option.BLOCK), seeks),
            count == null ? 0 : (long) multiple * count.atLeast(line.isGnu() ? 0 : 1),
            multiple,
            line.isGnu()),
        new Header(
            outsideQuotes(lineEnd, list),
            list.cleaning().skipsFirstLine(),
            Math.max(0, headerLines),
            header != null && headerLines < 0 ? header.pattern() : null),
        line.has(Option.CAT)
            ? Handover.FILE
            : line.isGnu() && !seeks
                ? Handover.STANDARD_INPUT_WITH_EMPTY_VALUE
                : Handover.STANDARD_INPUT,
        !line.has(Option.NO_RUN_IF_EMPTY)
            ? Blanks.KEPT
            : line.isGnu() ? Blanks.LINES_DROPPED : Blanks.BLOCKS_DROPPED);
  }

  @Override
  public boolean readsStandardInput() {
    return files.contains(InputSource.STANDARD_INPUT);
  }

  @Override
  public boolean feedsJobs() {
    return true;
  }

  @Override
  public boolean sharesStream() {
    return reading == Reading.ROUND_ROBIN;
  }

  @Override
  public boolean hasBlockFiles() {
    return handover == Handover.FILE;
  }

  private static List<String> files(List<InputSource> sources, boolean seeks, OptionValue mode) {
    List<String> files = new ArrayList<>();
    for (InputSource source : sources) {
      String file = source.file();
      if (seeks && (file == null || source.isStandardInput())) {
        throw new CommandError(
            mode.spelling() + " cuts up the files after -a or ::::; for a stream, use --pipe");
      } else if (file == null || (!seeks && sources.size() > 1)) {
        throw new CommandError(
            mode.spelling() + " cuts up standard input or one file, and takes no other inputs");
      }
      files.add(file);
    }
    return files;
  }

  private static long size(@Nullable OptionValue block, boolean seeks) {
    if (block == null) {
      return seeks ? -10 : 1 << 20;
    } else if (seeks && block.text().startsWith("-")) {
      return -new OptionValue(block.spelling() + " -N", block.text().substring(1)).atLeast(1);
    } else if (!seeks && (block.text().startsWith("-") || block.size() > LARGEST)) {
      throw block.isNot("a size from 1 to 1G, unless you use --pipepart");
    }
    return block.size();
  }

  private static RecordBoundary boundary(CommandLine line, RecordBoundary lineEnd) {
    String start = line.text(Option.RECORD_START, "");
    String end = line.text(Option.RECORD_END, "");
    if (!line.has(Option.RECORD_START) && !line.has(Option.RECORD_END)) {
      return lineEnd;
    } else if (line.has(Option.REGEXP)) {
      String starts = new OptionValue("--recstart", start).pattern().pattern().pattern();
      String ends = new OptionValue("--recend", end).pattern().pattern().pattern();
      return RecordBoundary.after(
          new OptionValue("--regexp", "(?m)(?:" + ends + ")(?=" + starts + ")").pattern(),
          end.isEmpty() && !start.isEmpty()
              ? new OptionValue("--regexp", "(?m)" + starts).pattern()
              : null);
    }
    return RecordBoundary.between(Bytes.unescape(end), Bytes.unescape(start));
  }

  private static RecordBoundary outsideQuotes(RecordBoundary boundary, ListConfig list) {
    return list.table().cells() instanceof TableConfig.Csv csv
        ? new OutsideQuotes(boundary, Objects.requireNonNullElse(csv.separator(), ",;\t|"))
        : boundary;
  }
}
