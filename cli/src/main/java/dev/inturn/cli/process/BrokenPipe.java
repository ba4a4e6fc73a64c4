package dev.inturn.cli.process;

import java.io.IOException;

/** The reader of an output has gone. */
public final class BrokenPipe extends IOException {
  private static final long serialVersionUID = 1;

  BrokenPipe() {
    super("Broken pipe");
  }
}
