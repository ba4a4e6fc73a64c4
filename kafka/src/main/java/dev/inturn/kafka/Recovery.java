package dev.inturn.kafka;

import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What a pipe remembers of failed transactions: for how long they have been failing, and how large
 * the next may be.
 *
 * @param <P> the type of a partition
 */
final class Recovery<P> {
  private final Supplier<Countdown> patience;

  /** The offsets of the first transaction that has failed, until they are committed. */
  private final Map<P, Long> owed = new HashMap<>();

  /** Null unless what has failed is still to be committed. */
  private @Nullable Countdown untilGivingUp;

  private int mostRecords = Integer.MAX_VALUE;

  Recovery(Supplier<Countdown> patience) {
    this.patience = patience;
  }

  /**
   * Returns for how many records the next transaction may have the output. The number falls after a
   * failure, because a large transaction may not be sent in time.
   */
  int mostRecords() {
    return mostRecords;
  }

  /** Notes a failure of any step, and returns whether to give up. */
  boolean isHopelessAfterFailure() {
    untilGivingUp = untilGivingUp == null ? patience.get() : untilGivingUp;
    return untilGivingUp.isOver();
  }

  /** Notes what a failed transaction was to commit, and for how many records it had output. */
  void failed(Map<P, Long> offsets, int records) {
    if (owed.isEmpty()) {
      owed.putAll(offsets);
    }
    mostRecords = Math.max(1, records / 4);
  }

  /**
   * Notes a committed transaction. The success of other partitions does not make up for one that
   * keeps failing.
   *
   * @param isSettled tells whether a partition no longer has to be committed up to an offset
   */
  void committed(Set<P> partitions, BiPredicate<P, Long> isSettled) {
    boolean paysOff = partitions.stream().anyMatch(owed::containsKey);
    owed.entrySet().removeIf(one -> isSettled.test(one.getKey(), one.getValue()));
    if (paysOff || owed.isEmpty()) {
      untilGivingUp = null;
    }
    mostRecords = (int) Math.min(2L * mostRecords, Integer.MAX_VALUE);
  }

  void nothingIsLeft() {
    untilGivingUp = null;
    owed.clear();
  }
}
