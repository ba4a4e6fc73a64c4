package dev.inturn.cli.source;

import dev.inturn.cli.config.TeeConfig;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.process.StandardInput;
import dev.inturn.cli.stream.FilePart;
import dev.inturn.cli.stream.Tee;
import dev.inturn.cli.text.CommandError;
import java.util.function.BooleanSupplier;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** The jobs of a list, each with all of a stream or a file as its standard input. */
final class TeeSupply implements Supply {
  private final Supply jobs;
  private final LongFunction<StandardInput> inputs;

  TeeSupply(Supply jobs, TeeConfig config, int slots, boolean ordered, BooleanSupplier isStopping) {
    this.jobs = jobs;
    if (!config.sharesStream()) {
      FilePart whole = FilePart.whole(config.file());
      inputs = _ -> whole;
      return;
    }
    long count = jobs.total();
    if (count > slots) {
      throw new CommandError(
          "--pipe --tee must run all "
              + count
              + " jobs at once, but has "
              + slots
              + " slots; raise -j");
    }
    inputs = new Tee((int) count, ordered, isStopping)::input;
  }

  @Override
  public @Nullable CommandJob next(long position) {
    CommandJob job = jobs.next(position);
    return job == null ? null : job.alsoReading(inputs.apply(position));
  }

  @Override
  public void check(CommandJob job) {
    jobs.check(job);
  }

  @Override
  public long total() {
    return jobs.total();
  }

  @Override
  public long count() {
    return jobs.count();
  }
}
