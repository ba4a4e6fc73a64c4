package dev.inturn.model;

import java.util.ArrayList;
import java.util.List;

/** What could happen next in one state of the model. */
final class Moves {
  final List<Runnable> all = new ArrayList<>();

  /** Whether the engine may be at rest in this state. */
  boolean mayRest = true;

  /** Adds a move that the engine must make sooner or later. */
  void must(boolean possible, Runnable move) {
    add(possible, false, move);
  }

  /** Adds a move that the engine may leave out if it is optional. */
  void add(boolean possible, boolean optional, Runnable move) {
    if (possible) {
      all.add(move);
      mayRest &= optional;
    }
  }
}
