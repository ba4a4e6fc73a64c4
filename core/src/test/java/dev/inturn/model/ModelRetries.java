package dev.inturn.model;

import java.util.ArrayList;
import java.util.List;

/**
 * The failures in a row of a stage's slots, and the slots that rest. A slot that falls free hands
 * its streak to the next attempt that starts.
 */
final class ModelRetries {
  /** How many inputs in a row have failed in a slot, up to three. */
  record Streak(int failures) {
    static final Streak NONE = new Streak(0);
  }

  /** A slot that a failed job keeps. */
  record Rest(int job, long until, Streak streak) {}

  private final List<Streak> ofFreeSlots = new ArrayList<>();
  final List<Rest> rests = new ArrayList<>();

  ModelRetries copy() {
    ModelRetries copy = new ModelRetries();
    copy.ofFreeSlots.addAll(ofFreeSlots);
    copy.rests.addAll(rests);
    return copy;
  }

  Streak takeStreak() {
    return ofFreeSlots.isEmpty() ? Streak.NONE : ofFreeSlots.remove(ofFreeSlots.size() - 1);
  }

  /** Returns whether the job keeps its slot. The back-off is 0 if there is no further attempt. */
  boolean failed(ModelJob job, Streak before, long backOff, long now) {
    Streak streak = new Streak(Math.min(3, before.failures + (job.attempts == 1 ? 1 : 0)));
    boolean keeps = streak.failures == 3 && backOff > 0;
    if (keeps) {
      rests.add(new Rest(job.index, now + backOff, streak));
    } else if (streak.failures > 0) {
      ofFreeSlots.add(streak);
    }
    return keeps;
  }

  void end(Rest rest) {
    rests.remove(rest);
    ofFreeSlots.add(rest.streak);
  }

  @Override
  public String toString() {
    return ofFreeSlots + " " + rests;
  }
}
