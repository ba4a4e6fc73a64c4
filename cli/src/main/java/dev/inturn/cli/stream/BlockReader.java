package dev.inturn.cli.stream;

import dev.inturn.cli.config.StreamConfig;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.InputFiles;
import dev.inturn.cli.text.RecordBoundary;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.ReadableByteChannel;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Cuts a stream at record boundaries, for {@code --pipe}. The bytes are never changed. */
final class BlockReader {
  private static final int LONGEST_HEADER_MATCH = 64 << 10;

  private final StreamConfig config;
  private final String name;
  private final ReadBuffer buffer;
  private long size;
  private @Nullable ByteBuffer header;
  private long skipped;

  BlockReader(StreamConfig config, String file, ReadableByteChannel in) {
    this.config = config;
    this.name = InputFiles.name(file);
    this.size = config.size();
    this.buffer = new ReadBuffer(in, config.seeks() ? 0 : size);
  }

  /** Returns the next block, or null at the end. */
  @Nullable Block next() {
    Block block = read();
    while (block != null && config.dropsBlank() && block.isBlank()) {
      block.release();
      block = read();
    }
    return block;
  }

  private @Nullable Block read() {
    try {
      ByteBuffer repeated = header();
      int length =
          config.records() > 0 ? lengthOf(config.boundary(), config.records()) : lengthBySize();
      return length == 0 ? null : buffer.take(repeated, length);
    } catch (IOException e) {
      throw new CommandError("cannot read " + name, e);
    }
  }

  /** Returns what every block starts with, which the first call reads. */
  ByteBuffer header() throws IOException {
    if (header == null) {
      skipped =
          buffer.copy(lengthOf(config.lineEnd(), config.skipsFirstLine() ? 1 : 0)).remaining();
      Pattern pattern = config.headerPattern();
      if (pattern == null) {
        header = buffer.copy(lengthOf(config.lineEnd(), config.headerLines()));
      } else {
        buffer.has(LONGEST_HEADER_MATCH);
        Matcher match = pattern.matcher(buffer.text());
        header = buffer.copy(match.lookingAt() ? match.end() : 0);
      }
    }
    return header;
  }

  /** Returns where the first block's own bytes start in the stream. */
  long firstPosition() throws IOException {
    return header().remaining() + skipped;
  }

  /** As many whole records as fit, and at least one. */
  private int lengthBySize() throws IOException {
    RecordBoundary boundary = config.boundary();
    while (true) {
      // GNU parallel looks no further than the block's size for the start of the next record.
      int visible = (int) size + (config.grows() ? 0 : boundary.lookahead());
      boolean more = buffer.has(config.grows() ? size : Math.max(visible, size + 1));
      if (!more && buffer.held() <= size && (config.multiple() == 1 || !config.grows())) {
        return buffer.held();
      }
      int length = buffer.last(boundary, config.multiple(), visible);
      if (length > 0) {
        return length;
      } else if (!more || !config.grows() || size == StreamConfig.LARGEST) {
        return lengthOf(boundary, config.multiple());
      }
      size = Math.min((long) Math.ceil(size * 1.3 + 1), StreamConfig.LARGEST);
    }
  }

  private int lengthOf(RecordBoundary boundary, long records) throws IOException {
    int length = 0;
    for (long found = 0; found < records; found++) {
      length = buffer.next(boundary, length);
      if (length < 0) {
        return buffer.held();
      }
    }
    return length;
  }
}
