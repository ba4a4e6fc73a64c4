package dev.inturn.engine.state;

import static dev.inturn.engine.base.Throwables.MOST_ATTACHED;
import static java.util.Objects.requireNonNull;

import dev.inturn.engine.config.Settings.Description;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The one record of the failures of a run, or of all stages of a pipeline. Each stage writes to it
 * through its {@link Failures}, and this object's lock guards both.
 *
 * <p>A cancel leaves two kinds of exception that are not the real failure. An <em>echo</em> comes
 * from the job that was cancelled, and is dropped. <em>Damage</em> comes from a job that is still
 * wanted, when the interrupt of another has closed or cancelled something that they share. It ends
 * the run like any failure, but the earliest failure that is no damage is thrown in its place.
 */
final class FailureRecord {
  /**
   * What was thrown for an input. Stages are numbered from the last, which is 0. That is the order
   * of the serial loop, since a later stage fails on an input that has passed the earlier ones.
   */
  record Failure(int stage, long index, Throwable thrown) {
    boolean isAfter(Failure other) {
      return stage != other.stage ? stage > other.stage : index > other.index;
    }
  }

  private final Description description;
  private final int depth;
  private final AtomicLong count = new AtomicLong();

  /** The earliest failures, in order. */
  private final List<Failure> earliest = new ArrayList<>(0);

  /** Of the failures that are no damage, the one that has cancelled the most jobs. */
  private @Nullable Failure canceller;

  /** The last index of its stage that it has not cancelled. */
  private long lastSpared;

  /** Whether a job that it has cancelled was interrupted. */
  private boolean interrupted;

  /** A time-out that has closed something. */
  private @Nullable Failure closingTimeout;

  /** The first failure of something other than a job, such as closing the source. */
  volatile @Nullable Throwable ofCleanUp;

  private final List<Throwable> attachedTraces = new ArrayList<>(0);
  private boolean tracesHaveCaller;

  /** How many more exceptions may be attached, or -1 before the first. */
  private int room = -1;

  FailureRecord(Description description, int depth) {
    this.description = description;
    this.depth = depth;
  }

  /** A failure that an earlier stage has handed on is in the record already. */
  void add(Failure failure) {
    int place = earliest.size();
    for (; place > 0 && earliest.get(place - 1).isAfter(failure); place--) {
      Failure later = earliest.get(place - 1);
      if (later.stage > failure.stage && later.thrown == failure.thrown) {
        return;
      }
    }
    count.incrementAndGet();
    earliest.add(place, failure);
    if (earliest.size() > MOST_ATTACHED) {
      earliest.remove(MOST_ATTACHED);
    }
    if (closingTimeout == null && Symptoms.isClosingTimeout(failure.thrown)) {
      closingTimeout = failure;
    }
  }

  /** Notes that this failure is about to cancel the jobs above {@code last}, and earlier stages. */
  void cancels(Failure failure, long last) {
    boolean cancelsMore = canceller == null || isCancelledLater(failure.stage, last);
    if (cancelsMore && !Symptoms.isDamage(failure.thrown, true)) {
      canceller = failure;
      lastSpared = last;
    }
  }

  private boolean isCancelledLater(int stage, long index) {
    return canceller != null
        && (stage != canceller.stage ? stage < canceller.stage : index < lastSpared);
  }

  /** Notes that this job is about to be interrupted, or its future cancelled. */
  void interrupts(int stage, long index) {
    interrupted |= canceller != null && !isCancelledLater(stage, index - 1);
  }

  /** Returns the real failure if this is damage. Another stage can only have closed a channel. */
  @Nullable Failure behind(Throwable thrown, int stageOfJob) {
    if (interrupted && Symptoms.isDamage(thrown, stageOfJob == requireNonNull(canceller).stage)) {
      return canceller;
    }
    return Symptoms.isDamage(thrown, false) ? closingTimeout : null;
  }

  /**
   * Attaches a trace for each of these indexes, and every failure so far, each once. It uses no
   * stream, whose classes might be initialized with no stack or heap left. The traces take the
   * stack of the first thread that asks as the run's {@code caller}.
   */
  void attachTo(Throwable thrown, List<Long> indexes, boolean caller) {
    if (room < 0) {
      room =
          MOST_ATTACHED
              + (isShared(thrown)
                  ? -Math.min(MOST_ATTACHED, thrown.getSuppressed().length)
                  : indexes.size() - 1);
    }
    if (attachedTraces.isEmpty()) {
      boolean saysNothing = Collections.max(indexes) < 0;
      for (Failure one : earliest) {
        saysNothing &= one.thrown == thrown;
      }
      for (int i = 0; !saysNothing && i < indexes.size() && room > 0; i++, room--) {
        attachedTraces.add(description.trace(indexes.get(i), count, depth));
        thrown.addSuppressed(attachedTraces.get(i));
      }
    } else if (caller && !tracesHaveCaller) {
      attachedTraces.forEach(Throwable::fillInStackTrace);
    }
    tracesHaveCaller |= caller && !attachedTraces.isEmpty();
    Set<Throwable> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    seen.add(thrown);
    Collections.addAll(seen, thrown.getSuppressed());
    for (Failure other : earliest) {
      if (room > 0 && seen.add(other.thrown)) {
        thrown.addSuppressed(other.thrown);
        room--;
      }
    }
  }

  /** Whether it has ended another run than those nested in this one, and so may end many more. */
  private boolean isShared(Throwable thrown) {
    boolean shared = false;
    for (Throwable attached : thrown.getSuppressed()) {
      shared |= description.depthOf(attached) <= depth;
    }
    return shared;
  }
}
