package dev.inturn.cli.process;

import java.io.IOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A way to start jobs. */
@FunctionalInterface
public interface Spawner {
  /**
   * Starts a program.
   *
   * @param input its standard input, or null for /dev/null
   * @throws CannotRun if the fault lies with this command, rather than with the machine
   */
  Child start(List<String> arguments, byte @Nullable [] input) throws IOException;
}
