package dev.inturn.cli.process;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.text.Printable;
import dev.inturn.cli.text.Quoting;
import java.io.IOException;

/** A command that cannot be started, with the status that a shell gives to that. */
public final class CannotRun extends IOException {
  /** The status of a program that is missing. */
  public static final int NOT_FOUND = 127;

  static final int NOT_EXECUTABLE = 126;
  private static final long serialVersionUID = 1;

  private final int status;

  CannotRun(String program, String reason, int status) {
    super(Printable.excerpt(Quoting.argument(program)) + ": " + reason);
    this.status = status;
  }

  /** Tells whether there is no such program. */
  public boolean isMissing() {
    return status == NOT_FOUND;
  }

  /** Returns the job's exit. */
  public Exit exit() {
    return new Exit(status, 0);
  }

  /** Returns the program and the reason, as a byte string. */
  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }
}
