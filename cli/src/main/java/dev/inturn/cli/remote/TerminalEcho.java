package dev.inturn.cli.remote;

import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.Launch;
import dev.inturn.cli.process.ProcessBuilders;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.ShellWords;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;

/** Turns the terminal's echo back on after an ssh was killed while it asked for a password. */
final class TerminalEcho {
  private final Environment environment;
  private final boolean wasOn;

  /** Looks at the terminal, before any ssh has started. */
  TerminalEcho(Environment environment) {
    this.environment = environment;
    wasOn = Environment.hasTerminal() && stty("-a").contains("echo");
  }

  /** A pager turns the echo off too, but it also stops reading whole lines. */
  synchronized void restore() {
    if (wasOn && stty("-a").containsAll(List.of("-echo", "icanon"))) {
      stty("echo");
    }
  }

  private List<String> stty(String argument) {
    // In the background, a change to the terminal would stop the whole run.
    List<String> words =
        List.of("/bin/sh", "-c", "trap '' TTOU; exec stty \"$0\" </dev/tty 2>/dev/null", argument);
    try (InputStream in =
        ProcessBuilders.of(Launch.of(words), environment).start().getInputStream()) {
      return ShellWords.split(Bytes.of(in.readAllBytes()));
    } catch (IOException _) {
      return List.of();
    }
  }
}
