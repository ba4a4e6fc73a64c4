package dev.inturn.engine.schedule;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.limit.PermitRequest;
import dev.inturn.engine.queue.Entry;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The jobs that have several limiters, and have come back from a line in vain more than once. The
 * run's places in the limiters' queues cannot keep a permit for such a job, because any later job
 * would take it. So each gets places of its own. The scheduler's lock guards this.
 */
final class StarvingJobs<T extends @Nullable Object> {
  private static final int RETURNS_IN_VAIN = 2;

  private final BooleanSupplier onServed;
  private final Map<Entry<T>, PermitRequest> requests = new HashMap<>();

  /** Those that a limiter has served. It adds them under its own lock. */
  private final Queue<Entry<T>> answered = new ConcurrentLinkedQueue<>();

  /** Those that have come back since permits were last given back. */
  private final Queue<Entry<T>> returned = new ConcurrentLinkedQueue<>();

  StarvingJobs(BooleanSupplier onServed) {
    this.onServed = onServed;
  }

  boolean contains(Entry<T> job) {
    return !requests.isEmpty() && requests.containsKey(job);
  }

  /** Notes that a job has lacked a limiter of its own. Returns whether it now belongs here. */
  boolean admit(Entry<T> job) {
    boolean inVain = job.line != null && requireNonNull(job.permits).limiters().size() > 1;
    if (inVain && ++job.returnsInVain >= RETURNS_IN_VAIN) {
      job.returnsInVain = 0;
      requests.put(
          job, new PermitRequest(false, () -> answered.add(job) && onServed.getAsBoolean()));
    }
    return contains(job);
  }

  /** Returns whether the job has got its permits. If not, it comes back when one is served. */
  boolean take(Entry<T> job) {
    PermitRequest request = requireNonNull(requests.get(job));
    boolean taken = request.take(requireNonNull(job.permits)) == null;
    request.giveBackUnused();
    if (taken) {
      remove(job);
    }
    return taken;
  }

  void readAnswers(Consumer<Entry<T>> comeBack) {
    for (Entry<T> job = answered.poll(); job != null; job = answered.poll()) {
      PermitRequest request = requests.get(job);
      if (request != null) {
        returned.add(job);
        request.readAnswers(limiter -> {});
        comeBack.accept(job);
      }
    }
  }

  /** Whether {@link #giveBackUnused} may have something to do. Any thread may ask. */
  boolean hasPermitsAside() {
    return !answered.isEmpty() || !returned.isEmpty();
  }

  void giveBackUnused() {
    for (Entry<T> job = returned.poll(); job != null; job = returned.poll()) {
      PermitRequest request = requests.get(job);
      if (request != null) {
        request.giveBackUnused();
      }
    }
  }

  void remove(Entry<T> job) {
    PermitRequest request = requests.remove(job);
    if (request != null) {
      request.clear();
    }
  }

  void clear() {
    requests.values().forEach(PermitRequest::clear);
    requests.clear();
  }
}
