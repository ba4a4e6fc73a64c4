package dev.inturn.cli.source;

import dev.inturn.cli.job.CommandJob;
import org.jspecify.annotations.Nullable;

/**
 * What one kind of input gives its jobs, one after another. For one thread, but for {@link #count}.
 */
interface Supply {
  /** Returns the job at this place in the run, or null at the end. */
  @Nullable CommandJob next(long position);

  /** Throws if the job that was returned last cannot be run. */
  default void check(CommandJob job) {}

  /**
   * Returns the number of jobs, before the first is taken. It may have to hold all inputs for that.
   */
  long total();

  /**
   * Returns the number of jobs if that can be known without taking an input from the run, or else
   * -1.
   */
  default long count() {
    return total();
  }
}
