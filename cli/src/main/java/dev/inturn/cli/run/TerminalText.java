package dev.inturn.cli.run;

import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.Printable;

/** Inputs that inturn itself prints: exact into a file or a pipe, escaped on a terminal. */
final class TerminalText {
  private TerminalText() {}

  static String on(int descriptor, String bytes) {
    return Environment.isTerminal(descriptor) ? Bytes.encode(Printable.text(bytes)) : bytes;
  }
}
