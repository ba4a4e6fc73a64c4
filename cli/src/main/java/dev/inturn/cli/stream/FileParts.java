package dev.inturn.cli.stream;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.config.StreamConfig;
import dev.inturn.cli.process.StandardInput;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.FileNames;
import dev.inturn.cli.text.InputFiles;
import dev.inturn.cli.text.RecordBoundary;
import dev.inturn.cli.text.Warnings;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Cuts files where they lie, for {@code --pipepart}: only the places of the cuts are read here,
 * except in CSV.
 */
final class FileParts implements Blocks {
  private static final int SEARCH_BYTES = 16 << 10;

  private final StreamConfig config;
  private final long partSize;
  private final ByteBuffer window = ByteBuffer.allocate(SEARCH_BYTES);
  private final Warnings warnings;
  private int nextFile;
  private @Nullable BlockReader reader;
  private @Nullable FileChannel file;
  private ByteBuffer header = ByteBuffer.allocate(0);
  private long position;
  private long end;

  FileParts(StreamConfig config, int slots, Warnings warnings) {
    this(config, partSize(config, slots), warnings);
  }

  private FileParts(StreamConfig config, long partSize, Warnings warnings) {
    this.warnings = warnings;
    this.config = config;
    this.partSize = partSize;
  }

  private static long partSize(StreamConfig config, int slots) {
    long total = 0;
    for (String name : config.files()) {
      Path path = FileNames.path(name);
      if (Files.exists(path) && !Files.isRegularFile(path)) {
        throw new CommandError(
            "--pipepart needs a regular file, and " + name + " is none; use --pipe");
      }
      try (FileChannel file = InputFiles.open(name)) {
        total += file.size();
      } catch (IOException e) {
        throw new CommandError("cannot read " + name, e);
      }
    }
    long size = config.sizing().bytes();
    return size > 0 ? size : 1 + total / slots / -size;
  }

  @Override
  public @Nullable StandardInput next() {
    try {
      while (position == end) {
        if (file != null) {
          file.close();
        }
        if (nextFile == config.files().size()) {
          return null;
        }
        file = InputFiles.open(config.files().get(nextFile++));
        reader = new BlockReader(config, name(), file, warnings);
        header = reader.header();
        position = reader.firstPosition();
        end = Math.max(position, file.size());
      }
      long first = position;
      position =
          config.sizing().boundary().needsRecordStart()
              ? endAfter(requireNonNull(reader).skipPast(partSize))
              : cutAfter(first + partSize, requireNonNull(file));
      return new FilePart(header, name(), first, position - first);
    } catch (IOException e) {
      throw new CommandError("cannot read " + name(), e);
    }
  }

  /** A file that has become shorter gives no bytes. Its last part then fails. */
  private long endAfter(long length) {
    return length == 0 ? end : Math.min(end, position + length);
  }

  private String name() {
    return config.files().get(nextFile - 1);
  }

  /** Returns the first boundary whose marker starts at this place or later, or else the end. */
  private long cutAfter(long place, FileChannel open) throws IOException {
    RecordBoundary boundary = config.sizing().boundary();
    // A search never finds the place where it starts, and a marker may start with the boundary.
    long from = boundary.lookahead() == boundary.overlap() ? place - 1 : place;
    for (; from < end; from += Math.max(1, window.position() - boundary.overlap() - 1)) {
      window.clear();
      while (window.hasRemaining() && open.read(window, from + window.position()) > 0) {
        // A read may be short.
      }
      int found = boundary.next(window, 0, window.position());
      if (found >= 0 || window.hasRemaining()) {
        return found < 0 ? end : Math.min(end, from + found);
      }
    }
    return end;
  }

  @Override
  public long count() {
    long count = 0;
    for (FileParts again = new FileParts(config, partSize, warnings); again.next() != null; ) {
      count++;
    }
    return count;
  }
}
