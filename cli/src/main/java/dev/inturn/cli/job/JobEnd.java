package dev.inturn.cli.job;

import dev.inturn.cli.process.Exit;
import dev.inturn.cli.process.Signals;
import dev.inturn.cli.text.CommandError;

/** How a job ended. */
public record JobEnd(Cause cause, Exit exit) {
  /** What made it end. */
  public enum Cause {
    ITSELF,
    TIME_OUT,
    /** The program could not be started. */
    NO_START,
    /** The run was ended early. The job neither succeeded nor failed. */
    STOP,
    /** The attempt was lost with its host, or ended to free memory. The job runs again. */
    AGAIN
  }

  /** Returns the end of an attempt whose process has given no status. */
  public static JobEnd of(Cause cause) {
    return new JobEnd(cause, new Exit(CommandError.STATUS, 0));
  }

  /** Tells whether the job counts as a failure. */
  public boolean failed() {
    return cause != Cause.STOP && cause != Cause.AGAIN && status() != 0;
  }

  /** Returns the status for a run that this job halts. */
  public int status() {
    return cause == Cause.TIME_OUT ? 128 + Signals.TERM : exit.status();
  }

  /** Returns a word or two for a person. */
  public String describe() {
    return switch (cause) {
      case TIME_OUT -> "timed out";
      case STOP, AGAIN -> "stopped";
      case ITSELF, NO_START ->
          exit.signal() != 0
              ? "signal " + exit.signal()
              : exit.code() != 0 ? "exit " + exit.code() : "done";
    };
  }
}
