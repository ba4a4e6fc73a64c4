package dev.inturn;

import java.util.function.BiConsumer;

/** A listener that hears only the index and the failure of each job that has finished. */
public record FinishListener(BiConsumer<Long, Throwable> action) implements JobListener {
  @Override
  public void finished(long index, Throwable failure) {
    action.accept(index, failure);
  }
}
