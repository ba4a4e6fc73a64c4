package dev.inturn.engine.schedule;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.Permits;
import dev.inturn.engine.queue.Entry;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The order of the jobs that lack nothing but a slot or permits. Not thread-safe.
 *
 * <p>A job that lacks the permit of a limiter of its own, which the other jobs do not need, steps
 * aside into that limiter's <em>line</em>. When the limiter has a permit, the oldest job of the
 * line comes back. When that has gone, the next one does.
 *
 * <p>Of the jobs that need the same limiters of their own, only the oldest waits in that way. The
 * others stand behind it. Otherwise all jobs of a host with two limiters would move from one line
 * to the other for each start.
 */
final class WaitingJobs<T extends @Nullable Object> {
  private final TreeSet<Entry<T>> inOrder = new TreeSet<>();
  private final Map<Permits, TreeSet<Entry<T>>> lines = new HashMap<>();

  private final Map<List<Permits>, TreeSet<Entry<T>>> byLimiters = new HashMap<>();

  boolean isEmpty() {
    return inOrder.isEmpty() && byLimiters.isEmpty();
  }

  boolean hasLine(Permits limiter) {
    return lines.containsKey(limiter);
  }

  boolean hasLines() {
    return !lines.isEmpty();
  }

  /** Returns the oldest job that is in no line. */
  @Nullable Entry<T> oldest() {
    return inOrder.isEmpty() ? null : inOrder.first();
  }

  void add(Entry<T> job) {
    if (job.permits == null || join(job, job.permits)) {
      inOrder.add(job);
    }
  }

  /** Returns whether no older job waits that needs the same limiters. */
  private boolean join(Entry<T> job, PermitSet permits) {
    TreeSet<Entry<T>> alike =
        byLimiters.computeIfAbsent(permits.limiters(), same -> new TreeSet<>());
    alike.add(job);
    return alike.first() == job;
  }

  /** Takes a job out, wherever it is. */
  void remove(Entry<T> job) {
    leavePlace(job);
    TreeSet<Entry<T>> alike = job.permits == null ? null : byLimiters.get(job.permits.limiters());
    if (alike == null || !alike.remove(job)) {
      return;
    } else if (alike.isEmpty()) {
      byLimiters.remove(requireNonNull(job.permits).limiters());
    } else if (alike.first().line == null) {
      inOrder.add(alike.first());
    }
  }

  /**
   * Takes a job out of the order or its line. It stays ahead of the jobs with the same limiters.
   */
  void leavePlace(Entry<T> job) {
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
    leavePlace(job);
    job.line = limiter;
    lines.computeIfAbsent(limiter, same -> new TreeSet<>()).add(job);
  }

  /** Undoes {@link #leavePlace}. */
  void comeBack(Entry<T> job) {
    inOrder.add(job);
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
    byLimiters.clear();
  }
}
