package dev.inturn.model;

import java.util.ArrayList;
import java.util.List;

/**
 * The failures in a row of a stage's slots, and the slots that rest. A slot that falls free hands
 * its streak to the next attempt that starts.
 */
final class ModelRetries {
  /**
   * The recent failures of a slot.
   *
   * @param failures how many inputs in a row have failed in a slot, up to three
   * @param rests how often in a row it has rested while the other slots did well, plus one
   * @param balance the stage's balance after the slot's last failure
   */
  record Streak(int failures, int rests, int balance) {
    static final Streak NONE = new Streak(0, 0, 0);
  }

  /** A slot that a failed job keeps. */
  record Rest(int job, long until, Streak streak) {}

  private final List<Streak> ofFreeSlots = new ArrayList<>();
  final List<Rest> rests = new ArrayList<>();

  /** The first attempts that have succeeded, less the attempts that have failed. */
  int balance;

  ModelRetries copy() {
    ModelRetries copy = new ModelRetries();
    copy.ofFreeSlots.addAll(ofFreeSlots);
    copy.rests.addAll(rests);
    copy.balance = balance;
    return copy;
  }

  Streak takeStreak() {
    return ofFreeSlots.isEmpty() ? Streak.NONE : ofFreeSlots.remove(ofFreeSlots.size() - 1);
  }

  /** Returns whether the job keeps its slot. The back-off is 0 if there is no further attempt. */
  boolean failed(ModelJob job, Streak before, long backOff, long now, Scenario.Stage spec) {
    int failures =
        Math.min(3, before.failures + (job.attempts == 1 && spec.choices.isEmpty() ? 1 : 0));
    boolean keeps = failures == 3 && backOff > 0;
    boolean othersDidWell = balance-- > before.balance;
    Streak streak =
        new Streak(failures, !keeps ? 0 : othersDidWell ? before.rests + 1 : 1, balance);
    if (keeps) {
      long time = streak.rests > 1 ? Math.max(backOff, spec.backOffAfter(streak.rests)) : backOff;
      rests.add(new Rest(job.index, now + time, streak));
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
    return ofFreeSlots + " " + rests + balance;
  }
}
