package dev.inturn.engine.queue;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The inputs of one job that takes several. */
public final class Batch<T extends @Nullable Object> {
  /** The position of the first input among all inputs. */
  public final long position;

  public final List<T> inputs = new ArrayList<>();
  public final Set<Object> keys = new HashSet<>();

  /** When it fell due, if that was before it was full. It is queued from then on. */
  public @Nullable Long dueAt;

  public Batch(long position) {
    this.position = position;
  }
}
