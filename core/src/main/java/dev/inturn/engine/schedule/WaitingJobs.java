package dev.inturn.engine.schedule;

import dev.inturn.engine.limit.Permits;
import dev.inturn.engine.queue.Entry;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The jobs that have left the window's order, and lack nothing but a slot or permits. Not
 * thread-safe.
 *
 * <p>A job that lacks the permit of a limiter of its own, which the other jobs do not need, steps
 * aside into that limiter's <em>line</em>. When the limiter has a permit, the oldest job of the
 * line comes back. When that has gone, the next one does.
 */
final class WaitingJobs<T extends @Nullable Object> {
  private final TreeSet<Entry<T>> inOrder = new TreeSet<>();
  private final Map<Permits, TreeSet<Entry<T>>> lines = new HashMap<>();

  boolean isEmpty() {
    return inOrder.isEmpty() && lines.isEmpty();
  }

  boolean hasLines() {
    return !lines.isEmpty();
  }

  /** Returns the oldest job that is in no line. */
  @Nullable Entry<T> oldest() {
    return inOrder.isEmpty() ? null : inOrder.first();
  }

  void add(Entry<T> job) {
    inOrder.add(job);
  }

  /** Takes a job out, wherever it is. */
  void remove(Entry<T> job) {
    Permits limiter = job.line;
    job.line = null;
    if (inOrder.remove(job) && limiter != null) {
      callOldest(limiter);
    } else if (limiter != null) {
      lines.computeIfPresent(
          limiter, (same, line) -> line.remove(job) && line.isEmpty() ? null : line);
    }
  }

  void stepAside(Entry<T> job, Permits limiter) {
    job.line = job.line == limiter ? null : job.line;
    remove(job);
    job.line = limiter;
    lines.computeIfAbsent(limiter, same -> new TreeSet<>()).add(job);
  }

  /** Lets the oldest job of this limiter's line come back. */
  void callOldest(Permits limiter) {
    TreeSet<Entry<T>> line = lines.get(limiter);
    if (line != null) {
      inOrder.add(line.pollFirst());
      if (line.isEmpty()) {
        lines.remove(limiter);
      }
    }
  }

  void clear() {
    inOrder.clear();
    lines.clear();
  }
}
