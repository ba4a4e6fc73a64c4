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
 * @param total the number of jobs to assume, or -1
 */
public record JobConfig(
    @Nullable JobCount count,
    int window,
    long total,
    Waits waits,
    Setting setting,
    boolean slurm,
    CoreCount cores) {
  /**
   * What a job waits for before it starts.
   *
   * @param load how many running processes keep a job from starting
   * @param leastFreeMemory the free bytes that a start needs, or 0
   */
  public record Waits(
      Duration delay, @Nullable JobCount load, long leastFreeMemory, boolean avoidsSwapping) {}

  /**
   * What a job's process finds around it.
   *
   * @param directory the template of the working directory
   * @param slotVariable the variable that gets the slot, from 0
   */
  public record Setting(
      @Nullable String directory,
      @Nullable Integer niceness,
      @Nullable String slotVariable,
      boolean onTerminal) {}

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
    JobCount.Rounding rounding = line.isGnu() ? JobCount.Rounding.UP : JobCount.Rounding.DOWN;
    return new JobConfig(
        count != null
            ? JobCount.of(count, false, rounding)
            : line.has(Option.TTY) ? new JobCount(0, 1, rounding) : null,
        window == null ? 0 : window.atLeast(1),
        total == null ? -1 : total.atLeast(0),
        new Waits(
            delay == null ? Duration.ZERO : delay.duration(),
            load == null ? null : JobCount.of(load, true, rounding),
            memory == null || memory.text().equals("0") ? 0 : memory.size(),
            line.has(Option.NO_SWAP)),
        new Setting(
            directory == null ? null : directory.nonEmpty(),
            nice == null ? null : Integer.valueOf(nice.text()),
            variable == null ? null : variable.text(),
            line.has(Option.TTY)),
        line.has(Option.SLURM),
        CoreCount.of(line));
  }
}
