package dev.inturn.cli.text;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;

/** An error of inturn's own. Its message, a byte string, is the one line that the user sees. */
public final class CommandError extends RuntimeException {
  /** The exit status after a fault. */
  public static final int STATUS = 255;

  private static final long serialVersionUID = 1;

  /** Creates a fault that names its cause and, where there is one, the remedy. */
  public CommandError(String message) {
    super(message);
  }

  /** Creates a fault that says what could not be done, and the system's reason. */
  public CommandError(String what, IOException cause) {
    super(what + ": " + reason(cause), cause);
  }

  /** Returns the fault to report for anything that was thrown. */
  public static CommandError of(Throwable thrown) {
    return switch (thrown) {
      case CommandError fault -> fault;
      case IOException io -> new CommandError(reason(io));
      case UncheckedIOException io ->
          new CommandError(Bytes.encode(String.valueOf(io.getMessage())));
      case OutOfMemoryError full ->
          new CommandError(
              "out of memory or threads (" + full.getMessage() + "); lower -j or --block");
      default -> new CommandError(Bytes.encode("internal error: " + thrown));
    };
  }

  /** Returns a message as the one harmless line that goes to standard error. */
  public static String line(String message) {
    return "inturn: " + Bytes.encode(Printable.text(message)) + "\n";
  }

  /** Returns the system's reason for an error, without the path that Java puts in. */
  public static String reason(IOException error) {
    String reason =
        switch (error) {
          case NoSuchFileException _ -> "No such file or directory";
          case AccessDeniedException _ -> "Permission denied";
          case FileAlreadyExistsException _ -> "File exists";
          case FileSystemException other -> other.getReason();
          default -> error.getMessage();
        };
    return Bytes.encode(reason == null ? error.toString() : reason);
  }

  @Override
  public String getMessage() {
    return requireNonNull(super.getMessage());
  }
}
