package dev.inturn.engine.pull;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Some elements of a job's stream, and their weights. One thread at a time has them. */
final class Elements<V extends @Nullable Object> {
  final List<V> values;

  /** The weights that are not zero. A sum could overflow. */
  final List<Long> weights = new ArrayList<>(0);

  /**
   * In the result of a job with a journal, all elements of its stream as they are to be written.
   */
  List<byte @Nullable []> encoded = List.of();

  Elements(int expected) {
    values = new ArrayList<>(expected);
  }

  void add(V value, long itsWeight) {
    values.add(value);
    if (itsWeight > 0) {
      weights.add(itsWeight);
    }
  }
}
