package dev.inturn.engine.queue;

import org.jspecify.annotations.Nullable;

/**
 * A window's cells for the indexes from {@code first} to before {@code end}. Workers and the
 * consumer each follow a link of their own and cut it behind them, so an old chunk keeps no other
 * alive.
 */
final class Chunk {
  private static final Object[] NO_CELLS = {};

  final long first;
  final long end;
  final @Nullable Object[] items;
  final @Nullable Object[] results;
  volatile @Nullable Chunk nextToClaim;
  @Nullable Chunk nextInTurn;

  Chunk(long first, int size, boolean holdsResults) {
    this.first = first;
    this.end = first + size;
    this.items = new Object[size];
    this.results = holdsResults ? new Object[size] : NO_CELLS;
  }

  int cell(long index) {
    return (int) (index - first);
  }
}
