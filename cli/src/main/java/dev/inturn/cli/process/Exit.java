package dev.inturn.cli.process;

/**
 * How a process ended.
 *
 * @param code its exit status, or 0 if a signal ended it
 * @param signal the signal that ended it, or 0
 */
public record Exit(int code, int signal) {
  /** Decodes the status that waitpid(2) gives. */
  public static Exit ofWaitStatus(int status) {
    return new Exit((status >> 8) & 0xff, status & 0x7f);
  }

  /** Returns the status that a shell would report. */
  public int status() {
    return signal == 0 ? code : 128 + signal;
  }
}
