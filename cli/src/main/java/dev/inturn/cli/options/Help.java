package dev.inturn.cli.options;

import static java.util.Objects.requireNonNull;

import dev.inturn.cli.text.Bytes;
import java.io.IOException;
import java.io.InputStream;

/** The texts of {@code --help} and {@code --version}. */
public final class Help {
  private Help() {}

  /** Returns the help. */
  public static String usage() throws IOException {
    try (InputStream text = requireNonNull(Help.class.getResourceAsStream("help.txt"))) {
      return Bytes.of(text.readAllBytes());
    }
  }

  /** Returns the line with the version. */
  public static String version() {
    return "inturn " + Help.class.getPackage().getImplementationVersion() + "\n";
  }
}
