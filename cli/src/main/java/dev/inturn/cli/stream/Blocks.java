package dev.inturn.cli.stream;

import dev.inturn.cli.config.StreamConfig;
import dev.inturn.cli.process.StandardInput;
import dev.inturn.cli.text.InputFiles;
import dev.inturn.cli.text.Warnings;
import dev.inturn.cli.text.WithoutBlankLines;
import java.nio.channels.Channels;
import java.nio.channels.ReadableByteChannel;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The standard inputs of a run's jobs, in order. For one thread. */
@FunctionalInterface
public interface Blocks {
  /** Opens the stream or the files. */
  static Blocks open(
      StreamConfig config, int slots, BooleanSupplier isStopping, Warnings warnings) {
    if (config.reading() == StreamConfig.Reading.IN_PLACE) {
      return new FileParts(config, slots, warnings);
    }
    String file = config.files().getFirst();
    ReadableByteChannel in =
        config.blanks() == StreamConfig.Blanks.LINES_DROPPED
            ? Channels.newChannel(new WithoutBlankLines(InputFiles.stream(file)))
            : InputFiles.channel(file);
    BlockReader reader = new BlockReader(config, file, in, warnings);
    return config.sharesStream() ? new RoundRobin(reader, slots, isStopping) : reader::next;
  }

  /** Returns the next job's input, or null at the end. */
  @Nullable StandardInput next();

  /** Returns the number of jobs, or -1 if only reading the stream would tell. */
  default long count() {
    return -1;
  }
}
