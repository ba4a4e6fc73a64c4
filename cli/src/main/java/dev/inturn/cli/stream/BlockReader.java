package dev.inturn.cli.stream;

import dev.inturn.cli.config.StreamConfig;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.InputFiles;
import dev.inturn.cli.text.OutsideQuotes;
import dev.inturn.cli.text.RecordBoundary;
import dev.inturn.cli.text.UserPattern;
import dev.inturn.cli.text.Warnings;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.util.regex.MatchResult;
import org.jspecify.annotations.Nullable;

/** Cuts a stream at record boundaries, for {@code --pipe}. The bytes are never changed. */
final class BlockReader {
  private static final int LONGEST_HEADER_MATCH = 64 << 10;

  private final StreamConfig config;
  private final StreamConfig.Sizing sizing;
  private final String name;
  private final ReadBuffer buffer;
  private final Warnings warnings;
  private long size;
  private @Nullable ByteBuffer header;
  private long skipped;
  private boolean inspected;

  BlockReader(StreamConfig config, String file, ReadableByteChannel in, Warnings warnings) {
    this.warnings = warnings;
    this.config = config;
    this.name = InputFiles.name(file);
    this.sizing = config.sizing();
    this.size = sizing.bytes();
    this.buffer = new ReadBuffer(in, config.reading() == StreamConfig.Reading.IN_PLACE ? 0 : size);
  }

  /** Returns the next block, or null at the end. */
  @Nullable Block next() {
    Block block = read();
    while (block != null && config.blanks() != StreamConfig.Blanks.KEPT && block.isBlank()) {
      block.release();
      block = read();
    }
    return block;
  }

  private @Nullable Block read() {
    try {
      ByteBuffer repeated = header();
      int length =
          sizing.records() > 0 ? lengthOf(sizing.boundary(), sizing.records()) : lengthBySize();
      warnOfForeignText();
      return length == 0 ? null : buffer.take(repeated, length);
    } catch (IOException e) {
      throw new CommandError("cannot read " + name, e);
    }
  }

  /** Returns what every block starts with, which the first call reads. */
  ByteBuffer header() throws IOException {
    if (header == null) {
      StreamConfig.Header start = config.header();
      if (start.skipsFirstLine() || start.lines() > 0) {
        refuseEndlessHeader(start.lineEnd());
      }
      skipped = buffer.copy(lengthOf(start.lineEnd(), start.skipsFirstLine() ? 1 : 0)).remaining();
      UserPattern pattern = start.pattern();
      if (pattern == null) {
        boolean namesSeparator =
            start.lineEnd() instanceof OutsideQuotes
                && start.lines() > 0
                && sample().matches("(?s)(" + Bytes.BYTE_ORDER_MARK + ")?sep=.\\r?\\n.*");
        header = buffer.copy(lengthOf(start.lineEnd(), start.lines() + (namesSeparator ? 1L : 0L)));
      } else {
        buffer.has(LONGEST_HEADER_MATCH);
        MatchResult match = pattern.matchAt(buffer.text(), 0);
        header = buffer.copy(match == null ? 0 : match.end());
      }
    }
    return header;
  }

  /** A first line whose end is misread would swallow the stream, or shift every block. */
  private void refuseEndlessHeader(RecordBoundary lineEnd) throws IOException {
    // A header is of no use before something follows it, so this wait delays no job.
    while (buffer.held() < ForeignText.SAMPLE_BYTES
        && buffer.last(lineEnd, 1, buffer.held() - 1) < 0
        && buffer.has(buffer.held() + 1L)) {
      // Each read may bring the line's end.
    }
    String problem = ForeignText.problem(sample(), lineEnd);
    if (problem != null) {
      throw new CommandError(name + " " + problem);
    } else if (buffer.next(lineEnd, 0) < 0 && sample().stripTrailing().contains("\n")) {
      throw new CommandError(
          name
              + ": the first line never ends, so no block is left; check its line ends and quotes, -d and -0");
    }
  }

  private void warnOfForeignText() {
    String problem = inspected ? null : ForeignText.problem(sample(), sizing.boundary());
    inspected = true;
    if (problem != null) {
      warnings.warn(name + " " + problem);
    }
  }

  private String sample() {
    return buffer
        .text()
        .subSequence(0, Math.min(buffer.held(), ForeignText.SAMPLE_BYTES))
        .toString();
  }

  /** Passes whole records until they have more than this many bytes, and returns their length. */
  long skipPast(long bytes) throws IOException {
    long passed = 0;
    while (passed <= bytes && buffer.has(1)) {
      int length = lengthOf(sizing.boundary(), 1);
      buffer.skip(length);
      passed += length;
    }
    return passed;
  }

  /** Returns where the first block's own bytes start in a file. */
  long firstPosition() throws IOException {
    long first = header().remaining() + skipped;
    buffer.has(ForeignText.SAMPLE_BYTES);
    warnOfForeignText();
    return first;
  }

  /** As many whole records as fit, and at least one. */
  private int lengthBySize() throws IOException {
    RecordBoundary boundary = sizing.boundary();
    boolean grows = sizing.longRecordEnlargesBlocks();
    while (true) {
      // GNU parallel looks no further than the block's size for the start of the next record.
      int visible = (int) size + (grows ? 0 : boundary.lookahead());
      boolean more = buffer.has(grows ? size : Math.max(visible, size + 1));
      if (!more && buffer.held() <= size && (sizing.multiple() == 1 || !grows)) {
        return buffer.held();
      }
      int length = buffer.last(boundary, sizing.multiple(), visible);
      if (length > 0) {
        return length;
      } else if (!more || !grows || size == StreamConfig.LARGEST) {
        return lengthOf(boundary, sizing.multiple());
      }
      size = Math.min((long) Math.ceil(size * 1.3 + 1), StreamConfig.LARGEST);
    }
  }

  private int lengthOf(RecordBoundary boundary, long records) throws IOException {
    int length = 0;
    for (long found = 0; found < records; found++) {
      int start = length;
      length = buffer.next(boundary, start);
      if (length < 0) {
        if (boundary instanceof OutsideQuotes csv
            && buffer.last(csv.all(), 1, buffer.held()) == buffer.held()
            && start < buffer.held()) {
          warnings.warn(
              name + " has a quote that is never closed, so the rest of it is one record");
        }
        return buffer.held();
      }
    }
    return length;
  }
}
