package dev.inturn.cli.process;

import java.io.IOException;

/** The reader of an output has gone. */
public final class BrokenPipe extends IOException {
  private static final long serialVersionUID = 1;

  /** Creates the exception. */
  public BrokenPipe() {
    super("Broken pipe");
  }
}
