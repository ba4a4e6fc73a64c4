package dev.inturn.cli.config;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.options.Option;
import org.jspecify.annotations.Nullable;

/** What a command line can ask for in place of a run. */
public enum Inquiry {
  HELP,
  VERSION,
  /** The version, after a line with the one that scripts for GNU parallel look for. */
  VERSION_AFTER_GNU_PARALLELS,
  NUMBER_OF_CORES,
  CITATION,
  RECORD_ENV,
  /** Whether GNU parallel's version is at least the value of {@code --minversion}. */
  MIN_VERSION;

  /** Returns null if the command line asks for a run. */
  public static @Nullable Inquiry of(CommandLine line) {
    if (line.has(Option.HELP)) {
      return HELP;
    } else if (line.has(Option.VERSION)) {
      return line.isGnu() ? VERSION_AFTER_GNU_PARALLELS : VERSION;
    } else if (line.has(Option.NUMBER_OF_CORES)) {
      return NUMBER_OF_CORES;
    } else if (line.has(Option.CITATION)) {
      return CITATION;
    } else if (line.has(Option.RECORD_ENV)) {
      return RECORD_ENV;
    }
    return line.has(Option.MIN_VERSION) ? MIN_VERSION : null;
  }
}
