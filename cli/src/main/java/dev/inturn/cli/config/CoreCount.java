package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionValue;
import dev.inturn.cli.process.SystemLimits;

/** What counts as one core of this machine. */
public enum CoreCount {
  THREADS,
  PHYSICAL_CORES,
  SOCKETS;

  /** Returns what {@code -j} or {@code --number-of-cores} counts. */
  public static CoreCount of(CommandLine line) {
    OptionValue question = line.value(Option.NUMBER_OF_CORES);
    if (!line.isGnu()) {
      return THREADS;
    } else if (question != null) {
      return question.spelling().contains("-t") || question.spelling().contains("oft")
          ? THREADS
          : PHYSICAL_CORES;
    }
    return line.has(Option.SOCKETS)
        ? SOCKETS
        : line.has(Option.PHYSICAL_CORES) ? PHYSICAL_CORES : THREADS;
  }

  /** Returns how many this process can use. */
  public int available() {
    int threads = Runtime.getRuntime().availableProcessors();
    return this == THREADS
        ? threads
        : Math.max(
            1,
            threads
                / SystemLimits.threadsIn(this == SOCKETS ? "core_siblings" : "thread_siblings"));
  }
}
