package dev.inturn;

import dev.inturn.engine.pull.Source;
import org.jspecify.annotations.Nullable;

/** The inputs that do not come from an earlier stage. */
final class ReadInputs<T extends @Nullable Object, X extends Exception> implements Inputs<T, X> {
  final Source.Factory<T> source;

  ReadInputs(Source.Factory<T> source) {
    this.source = source;
  }
}
