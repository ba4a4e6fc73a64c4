package dev.inturn.cli.process;

import java.io.IOException;

/** The system has refused a process or a pipe, and may grant it once another job has ended. */
public final class Shortage extends IOException {
  private static final long serialVersionUID = 1;

  /** Creates the exception, with the system's reason. */
  public Shortage(String reason) {
    super(reason);
  }
}
