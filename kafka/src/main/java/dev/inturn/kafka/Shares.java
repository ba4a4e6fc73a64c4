package dev.inturn.kafka;

/**
 * Divides the window and the slots, so that one partition can use most of them, and a stuck one
 * cannot take them all.
 */
final class Shares {
  private final long window;

  /** Half of what is divided is set aside in equal parts. The rest goes to whoever comes first. */
  private final long own;

  private final long common;
  private long used;
  private long usedOfCommon;

  /**
   * Describes the window of partitions that have these numbers of places. Up to an eighth of it is
   * not divided, so that a partition which comes later finds room, but enough is divided to fill
   * the slots.
   */
  Shares(int window, int slots, int[] held) {
    this.window = window;
    long divided = Math.max(window - window / 8, Math.min(window, slots));
    own = Math.max(1, divided / (2L * Math.max(1, held.length)));
    common = Math.max(0, divided - own * held.length);
    for (int places : held) {
      change(0, places);
    }
  }

  /** Returns how many more places a partition may take that has this many. */
  int roomFor(int held) {
    long allowed = Math.max(0, own - held) + Math.max(0, common - usedOfCommon);
    return (int) Math.max(0, Math.min(allowed, window - used));
  }

  void change(int heldBefore, int heldAfter) {
    used += heldAfter - heldBefore;
    usedOfCommon += Math.max(0, heldAfter - own) - Math.max(0, heldBefore - own);
  }

  /**
   * Returns how many jobs of one partition may run at once: an eighth of N is left to the others.
   */
  static int slotsOfOne(int slots, int partitions) {
    return partitions > 1 && slots > 1 ? slots - Math.max(1, slots / 8) : slots;
  }
}
