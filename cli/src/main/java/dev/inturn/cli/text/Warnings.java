package dev.inturn.cli.text;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** Advice on standard error, once per run for each kind. It is held until the run has begun. */
public final class Warnings {
  // All guarded by this.
  private final Set<String> given = new HashSet<>();
  private final List<String> held = new ArrayList<>();
  private Consumer<String> printer = held::add;

  /** Gives a warning, unless this very one has been given. */
  public void warn(String message) {
    warn(message, message);
  }

  /** Gives a warning, unless one of this kind has been given. */
  public synchronized void warn(String kind, String message) {
    if (given.add(kind)) {
      printer.accept(message);
    }
  }

  /** Prints what was held, and all later warnings at once. */
  public synchronized void printWith(Consumer<String> output) {
    printer = output;
    held.forEach(output);
    held.clear();
  }
}
