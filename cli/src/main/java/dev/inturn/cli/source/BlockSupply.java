package dev.inturn.cli.source;

import dev.inturn.cli.config.StreamConfig;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.process.StandardInput;
import dev.inturn.cli.stream.Blocks;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.TemporaryFiles;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Jobs that each get a block of a stream or a file. */
record BlockSupply(Blocks blocks, StreamConfig.Handover handover, TemporaryFiles temporary)
    implements Supply {
  @Override
  public @Nullable CommandJob next(long position) {
    StandardInput block = blocks.next();
    if (block == null) {
      return null;
    }
    List<String> values =
        switch (handover) {
          case STANDARD_INPUT -> List.of();
          case STANDARD_INPUT_WITH_EMPTY_VALUE -> List.of("");
          case FILE -> List.of(temporary.block(position));
        };
    return new CommandJob(PlaceholderValues.of(values, position), position, block, null);
  }

  @Override
  public long total() {
    long count = count();
    if (count < 0) {
      throw new CommandError(
          "--pipe cannot be used with {##}, total_jobs() or a percentage in --halt, unless --total-jobs gives the number");
    }
    return count;
  }

  @Override
  public long count() {
    return blocks.count();
  }
}
