package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.process.SystemLimits;
import dev.inturn.cli.text.CommandError;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * When and how jobs start.
 *
 * @param count the value of {@code -j}, if it was given
 * @param window the most jobs read and not yet printed, or 0 for the default
 * @param directory the template of the working directory
 * @param load how many running processes keep a job from starting
 * @param leastFreeMemory the free bytes that a start needs, or 0
 * @param slotVariable the variable that gets the slot, from 0
 * @param total the number of jobs to assume, or -1
 */
public record JobConfig(
    @Nullable JobCount count,
    int window,
    Duration delay,
    @Nullable String directory,
    @Nullable Integer niceness,
    @Nullable JobCount load,
    long leastFreeMemory,
    boolean avoidsSwapping,
    @Nullable String slotVariable,
    long total,
    boolean slurm) {

  static JobConfig of(CommandLine line) {
    OptionValue count = line.value(Option.JOBS_AT_ONCE);
    OptionValue window = line.value(Option.WINDOW);
    OptionValue delay = line.value(Option.DELAY);
    OptionValue directory = line.value(Option.WORKDIR);
    OptionValue nice = line.value(Option.NICE);
    OptionValue load = line.value(Option.LOAD);
    OptionValue memory = line.value(Option.MEMFREE);
    OptionValue variable = line.value(Option.SLOT_VARIABLE);
    OptionValue total = line.value(Option.TOTAL_JOBS);
    OptionValue watching = line.value(Option.LOAD, Option.MEMFREE, Option.NO_SWAP);
    if (watching != null && !SystemLimits.areKnown()) {
      throw new CommandError(watching.spelling() + " needs the /proc of Linux");
    } else if (nice != null && !nice.text().matches("[-+]?\\d{1,3}")) {
      throw nice.isNot("a whole number from -20 to 19");
    } else if (variable != null && !variable.text().matches("[A-Za-z_]\\w*")) {
      throw variable.isNot("the name of a variable");
    }
    return new JobConfig(
        count == null ? null : JobCount.of(count, false, line.isGnu()),
        window == null ? 0 : window.atLeast(1),
        delay == null ? Duration.ZERO : delay.duration(),
        directory == null ? null : directory.nonEmpty(),
        nice == null ? null : Integer.valueOf(nice.text()),
        load == null ? null : JobCount.of(load, true, line.isGnu()),
        memory == null || memory.text().equals("0") ? 0 : memory.size(),
        line.has(Option.NO_SWAP),
        variable == null ? null : variable.text(),
        total == null ? -1 : total.atLeast(0),
        line.has(Option.SLURM));
  }
}
