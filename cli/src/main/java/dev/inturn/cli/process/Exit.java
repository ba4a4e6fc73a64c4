package dev.inturn.cli.process;

/**
 * How a process ended.
 *
 * @param code its exit status, or 0 if a signal ended it
 * @param signal the signal that ended it, or 0
 */
public record Exit(int code, int signal) {
  /** Returns the status that a shell would report. */
  public int status() {
    return signal == 0 ? code : 128 + signal;
  }
}
