package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.InputSource;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.RecordBoundary;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How a stream or files are cut into blocks.
 *
 * @param seeks whether files are cut where they lie, rather than read
 * @param size the bytes in a block, or, if negative, the blocks per slot
 * @param boundary where a block may end
 * @param records the records in a block in place of a size, or 0
 * @param multiple what the number of records in a block is a multiple of
 * @param lineEnd what ends a line of the header
 * @param headerLines how many lines each block repeats
 * @param headerPattern what each block repeats, if that is not a number of lines
 * @param dropsBlank whether a block of nothing but white space gets no job
 * @param grows whether a record that does not fit makes all later blocks larger, as in GNU parallel
 * @param roundRobin whether the blocks are dealt to one job per slot
 * @param inFile whether a job gets its block as a file
 */
public record StreamConfig(
    List<String> files,
    boolean seeks,
    long size,
    RecordBoundary boundary,
    long records,
    int multiple,
    RecordBoundary lineEnd,
    boolean skipsFirstLine,
    int headerLines,
    @Nullable Pattern headerPattern,
    boolean dropsBlank,
    boolean grows,
    boolean roundRobin,
    boolean inFile) {

  /** The most bytes in a block that is read. */
  public static final int LARGEST = 1 << 30;

  static @Nullable StreamConfig of(CommandLine line, InputConfig input) {
    OptionValue mode = line.value(Option.PIPE_PART, Option.PIPE);
    if (mode == null || line.has(Option.RETRY_FAILED)) {
      return null;
    } else if (line.command().isEmpty()) {
      throw new CommandError(mode.spelling() + " needs a command");
    }
    boolean seeks = line.has(Option.PIPE_PART);
    String lineEnd = input.delimiter() == null || line.isGnu() ? "\n" : input.delimiter();
    OptionValue count = line.value(Option.MAX_REPLACE_ARGS, Option.MAX_ARGS);
    int multiple = Math.max(1, BatchConfig.lines(line));
    OptionValue header = line.value(Option.HEADER);
    int headerLines =
        header == null ? 0 : header.text().equals(":") ? 1 : OptionValue.digits(header.text());
    return new StreamConfig(
        files(input.sources(), seeks, mode),
        seeks,
        size(line.value(Option.BLOCK), seeks),
        boundary(line, lineEnd),
        count == null ? 0 : (long) multiple * count.atLeast(line.isGnu() ? 0 : 1),
        multiple,
        RecordBoundary.between(lineEnd, ""),
        input.skipsFirstLine(),
        Math.max(0, headerLines),
        header != null && headerLines < 0 ? header.pattern() : null,
        input.dropsEmpty(),
        line.isGnu(),
        line.has(Option.ROUND_ROBIN),
        line.has(Option.CAT));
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

  private static RecordBoundary boundary(CommandLine line, String lineEnd) {
    String start = line.text(Option.RECORD_START, "");
    String end = line.text(Option.RECORD_END, "");
    if (!line.has(Option.RECORD_START) && !line.has(Option.RECORD_END)) {
      return RecordBoundary.between(lineEnd, "");
    } else if (line.has(Option.REGEXP)) {
      return RecordBoundary.after(
          new OptionValue("--regexp", "(?:" + end + ")(?=" + start + ")").pattern());
    }
    return RecordBoundary.between(Bytes.unescape(end), Bytes.unescape(start));
  }
}
