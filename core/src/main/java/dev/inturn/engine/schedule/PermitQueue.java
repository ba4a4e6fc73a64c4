package dev.inturn.engine.schedule;

import static java.util.Objects.requireNonNull;

import dev.inturn.engine.limit.PermitRequest;
import dev.inturn.engine.limit.PermitSet;
import dev.inturn.engine.limit.Permits;
import dev.inturn.engine.queue.Entry;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The jobs that have left the window's order, and the run's places in the queues of their limiters.
 * A job that lacks a limiter of the whole run stays the oldest, and so holds up the others. One
 * that lacks a limiter of its own steps aside. The scheduler's lock guards this.
 */
final class PermitQueue<T extends @Nullable Object> {
  private final PermitSet ofRun;
  private final BooleanSupplier onServed;
  private final WaitingJobs<T> waiting = new WaitingJobs<>();
  private final PermitRequest request;

  /** Made with the first job that lacks a limiter of its own. */
  private volatile @Nullable StarvingJobs<T> starving;

  /** What the open batch has last asked for in vain. It is in no line, and yet needs its places. */
  private PermitSet ofBatch = PermitSet.NONE;

  /** {@code onServed} is as for a {@link PermitRequest}. */
  PermitQueue(PermitSet ofRun, BooleanSupplier onServed) {
    this.ofRun = ofRun;
    this.onServed = onServed;
    this.request = new PermitRequest(false, onServed);
  }

  boolean isEmpty() {
    return waiting.isEmpty() && request.isEmpty();
  }

  void add(Entry<T> job) {
    waiting.add(job);
  }

  void remove(Entry<T> job) {
    waiting.remove(job);
    if (starving != null) {
      starving.remove(job);
    }
  }

  /** Returns the oldest job that has not stepped aside. */
  @Nullable Entry<T> oldest() {
    return waiting.oldest();
  }

  /** Lets the jobs come back whose limiters have served the run. It precedes the other calls. */
  void readAnswers() {
    request.readAnswers(this::served);
    if (starving != null) {
      starving.readAnswers(waiting::comeBack);
    }
  }

  private void served(Permits limiter) {
    if (waiting.hasLine(limiter)) {
      waiting.callOldest(limiter);
    } else if (!ofRun.contains(limiter) && !ofBatch.contains(limiter)) {
      request.forget(limiter);
    }
  }

  /** Whether the oldest job stands in a queue already, so that a try would change nothing. */
  boolean isQueued(Entry<T> job) {
    return !isStarving(job) && request.waitsFor(job.permitsOr(ofRun), ofRun);
  }

  boolean isBatchQueued(PermitSet permits) {
    return request.waitsFor(permits, permits);
  }

  private boolean isStarving(Entry<T> job) {
    return starving != null && starving.contains(job);
  }

  /**
   * Returns whether the oldest job has got its permits. If not, it is left where it has to wait.
   */
  boolean take(Entry<T> job) {
    boolean taken;
    if (isStarving(job)) {
      waiting.leavePlace(job);
      taken = requireNonNull(starving).take(job);
    } else {
      taken = takeOrWait(job);
    }
    if (taken) {
      waiting.remove(job);
    }
    return taken;
  }

  private boolean takeOrWait(Entry<T> job) {

    Permits lacking = request.take(job.permitsOr(ofRun));
    if (lacking != null && ofRun.contains(lacking)) {
      waiting.add(job);
    } else if (lacking != null) {
      starving = starving != null ? starving : new StarvingJobs<>(onServed);
      // One that is admitted stays the oldest, and tries again at once.
      if (!starving.admit(job)) {
        waiting.stepAside(job, lacking);
      }
    }
    return lacking == null;
  }

  boolean takeForBatch(PermitSet permits) {
    boolean taken = request.take(permits) == null;
    ofBatch = taken ? PermitSet.NONE : permits;
    return taken;
  }

  /** Whether {@link #giveBackUnused} may have something to do. Any thread may ask. */
  boolean hasPermitsAside() {
    StarvingJobs<T> others = starving;
    return request.hasPermitsAside() || (others != null && others.hasPermitsAside());
  }

  void giveBackUnused() {
    readAnswers();
    request.giveBackUnused();
    if (starving != null) {
      starving.giveBackUnused();
    }
  }

  /** Called when no job could start even with permits. Only the lines still need their places. */
  void leaveQueues() {
    if (waiting.hasLines()) {
      request.leaveQueues(ofRun);
    } else {
      request.clear();
    }
  }

  void clear() {
    waiting.clear();
    request.clear();
    if (starving != null) {
      starving.clear();
    }
  }
}
