package dev.inturn.cli.input;

import org.jspecify.annotations.Nullable;

/** Inputs, read on demand by one thread. Errors are thrown as faults. */
@FunctionalInterface
public interface Rows {
  /** Returns the next row, or null at the end, and never reads further than it must. */
  @Nullable Row next();
}
