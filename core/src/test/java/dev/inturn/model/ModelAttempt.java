package dev.inturn.model;

import java.util.ArrayList;
import java.util.List;

/** An attempt in the model. It has a slot for as long as it exists. */
final class ModelAttempt implements Cloneable {
  enum Phase {
    STARTING,
    WORKING,
    /** Its stream has given an element, which is not stored yet. So in the next three. */
    OFFERING,
    PAUSED,
    NEEDS_SLOT,
    NEEDS_PERMITS,
    /** The job's code has returned or thrown. */
    ENDED,
    JUDGED,
    PERMITS_RELEASED,
    PUBLISHED
  }

  final int job;
  final String name;
  final boolean isCopy;
  Phase phase = Phase.STARTING;
  long runningTime;
  boolean wasDueForCopy;

  /** Whether it does not stand for its job, because the other of a hedged pair does or may. */
  boolean lost;

  String failure;

  /** The failures in a row of its slot. */
  ModelRetries.Streak streak = ModelRetries.Streak.NONE;

  int emitted;

  /** Its elements, where they are held until it succeeds. */
  List<String> elements = new ArrayList<>();

  ModelAttempt(int job, String name, boolean isCopy) {
    this.job = job;
    this.name = name;
    this.isCopy = isCopy;
  }

  boolean isRunning() {
    return phase.compareTo(Phase.JUDGED) < 0;
  }

  boolean lendsSlot() {
    return phase == Phase.PAUSED || phase == Phase.NEEDS_SLOT;
  }

  boolean lendsPermits() {
    return lendsSlot() || phase == Phase.NEEDS_PERMITS;
  }

  ModelAttempt copy() {
    try {
      ModelAttempt copy = (ModelAttempt) clone();
      copy.elements = new ArrayList<>(elements);
      return copy;
    } catch (CloneNotSupportedException e) {
      throw new AssertionError(e);
    }
  }

  @Override
  public String toString() {
    return name
        + " "
        + phase
        + isCopy
        + runningTime
        + wasDueForCopy
        + lost
        + failure
        + streak
        + emitted
        + elements;
  }
}
