package dev.inturn.cli.process;

import java.io.IOException;

/** A way to start jobs. */
@FunctionalInterface
public interface Spawner {
  /**
   * Starts a program.
   *
   * @throws CannotRun if the fault lies with this command, rather than with the machine
   * @throws Shortage if the machine has no room for a process just now
   */
  Child start(Launch launch) throws IOException;
}
