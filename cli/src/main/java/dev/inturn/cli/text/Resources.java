package dev.inturn.cli.text;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;

/** The texts in the command's jar. */
public final class Resources {
  private Resources() {}

  /** Returns the byte string of a file that lies beside a class. */
  public static String text(Class<?> neighbour, String name) {
    try (InputStream in = requireNonNull(neighbour.getResourceAsStream(name), name)) {
      return Bytes.of(in.readAllBytes());
    } catch (IOException e) {
      throw new CommandError("cannot read " + name + " from the command's jar", e);
    }
  }
}
