package dev.inturn.cli.input;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.InputSource;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Cuts a stream at record ends, for {@code --pipe}. The bytes are never changed. */
public final class Blocks {
  private static final int DEFAULT_SIZE = 1 << 20;
  private static final int LARGEST = 1 << 30;

  private final String name;
  private final InputStream in;
  private final byte[] delimiter;
  private final int size;
  private final int records;
  private boolean wantsHeader;
  private byte[] header = {};
  private byte[] buffer = new byte[64 << 10];
  private int start;
  private int end;
  private boolean exhausted;

  /** Reads standard input, or the one file that the command line names. */
  public Blocks(CommandLine line, int records) {
    List<InputSource> sources = Inputs.sources(line);
    String file = sources.getFirst().file();
    if (file == null || sources.size() > 1) {
      throw new CommandError(
          "--pipe cuts up standard input or one file, and takes no other inputs");
    }
    String given = Inputs.delimiter(line);
    OptionValue block = line.value(Option.BLOCK);
    this.delimiter = Bytes.toArray(given == null ? "\n" : given);
    this.size = block == null ? DEFAULT_SIZE : block.size(LARGEST);
    this.records = records;
    this.wantsHeader = Table.hasHeader(line);
    this.name = Inputs.name(file);
    this.in = Inputs.stream(file);
  }

  /** Returns the next block, after a copy of the header if there is one, or null at the end. */
  public byte @Nullable [] next() {
    try {
      if (wantsHeader) {
        wantsHeader = false;
        header = take(lengthOfRecords(1, 0));
      }
      int length = records > 0 ? lengthOfRecords(records, 0) : lengthOfBlock();
      return length == 0 ? null : take(length);
    } catch (IOException e) {
      throw new CommandError("cannot read " + name, e);
    }
  }

  private byte[] take(int length) {
    byte[] block = Arrays.copyOf(header, header.length + length);
    System.arraycopy(buffer, start, block, header.length, length);
    start += length;
    return block;
  }

  /** As many whole records as fit, and at least one. */
  private int lengthOfBlock() throws IOException {
    if (!has(size + 1)) {
      return end - start;
    }
    for (int length = size; length > 0; length--) {
      if (endsRecord(length)) {
        return length;
      }
    }
    return lengthOfRecords(1, size);
  }

  private int lengthOfRecords(int count, int from) throws IOException {
    int length = from;
    int recordStart = 0;
    for (int found = 0; found < count && has(length + 1); ) {
      length++;
      if (length - recordStart >= delimiter.length && endsRecord(length)) {
        recordStart = length;
        found++;
      }
    }
    return length;
  }

  private boolean endsRecord(int length) {
    int stop = start + length;
    return buffer[stop - 1] == delimiter[delimiter.length - 1]
        && length >= delimiter.length
        && Arrays.equals(buffer, stop - delimiter.length, stop, delimiter, 0, delimiter.length);
  }

  /** Reads until this many bytes are at hand, and returns false if the stream ends first. */
  private boolean has(int count) throws IOException {
    while (end - start < count && !exhausted) {
      if (end == buffer.length) {
        makeRoom();
      }
      int read = in.read(buffer, end, Math.min(buffer.length - end, 256 << 10));
      exhausted = read < 0;
      end += Math.max(0, read);
    }
    return end - start >= count;
  }

  private void makeRoom() {
    int held = end - start;
    if (held > LARGEST) {
      throw new CommandError(
          name + " has a block over 1 GB; if its records end otherwise, use -d or -0");
    }
    boolean grows = held > buffer.length / 2;
    byte[] next = grows ? new byte[(int) Math.min(2L * buffer.length, LARGEST + 4096L)] : buffer;
    System.arraycopy(buffer, start, next, 0, held);
    buffer = next;
    start = 0;
    end = held;
  }
}
