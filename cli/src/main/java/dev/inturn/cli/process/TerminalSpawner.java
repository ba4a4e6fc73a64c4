package dev.inturn.cli.process;

import java.io.File;
import java.io.IOException;

/**
 * Starts jobs that read the terminal. They stay in inturn's process group, which has the terminal.
 *
 * @param sharesOutput whether they write to inturn's own standard output and error
 */
public record TerminalSpawner(Environment environment, boolean sharesOutput) implements Spawner {
  @Override
  public Child start(Launch launch) throws IOException {
    ProcessBuilder builder = ProcessBuilders.of(launch, environment);
    if (sharesOutput) {
      builder.inheritIO();
    }
    builder.redirectInput(new File(Environment.hasTerminal() ? "/dev/tty" : "/dev/null"));
    return PortablePlatform.start(builder, launch, environment);
  }
}
