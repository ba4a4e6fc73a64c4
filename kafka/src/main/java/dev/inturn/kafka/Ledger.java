package dev.inturn.kafka;

import com.google.errorprone.annotations.concurrent.GuardedBy;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Optional;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;

/**
 * The records of one partition on their way, and so the offset that is safe to commit. A record is
 * <em>waiting</em> when it is fetched, <em>running</em> from its submission to its turn, and then
 * <em>done</em>. What a done record gave a pipe is kept until that is committed.
 *
 * <p>The partition's handler ends turns. The polling thread does all else.
 */
final class Ledger {
  /** What a commit covers: an offset, and the output of so many done records. */
  record Progress(OffsetAndMetadata next, int outputs) {}

  /** The output of the done record at this offset. */
  private record Unsent(long offset, List<ProducerRecord<byte[], byte[]>> output) {}

  private static final long NEVER = Long.MAX_VALUE;

  private final ArrayDeque<ConsumerRecord<byte[], byte[]>> waiting = new ArrayDeque<>();

  @GuardedBy("this")
  private final ArrayDeque<ConsumerRecord<byte[], byte[]>> running = new ArrayDeque<>();

  @GuardedBy("this")
  private final ArrayDeque<Unsent> unsent = new ArrayDeque<>();

  /** The offset after the last done record, or after the gap that follows it. -1 if unknown. */
  @GuardedBy("this")
  private long afterDone = -1;

  @GuardedBy("this")
  private Optional<Integer> leaderEpoch = Optional.empty();

  @GuardedBy("this")
  private long turns;

  @GuardedBy("this")
  private long wakeAtTurn = NEVER;

  private long turnsWhenCounted;
  private long committed = -1;

  void fetched(List<ConsumerRecord<byte[], byte[]>> records) {
    waiting.addAll(records);
  }

  boolean hasWaiting() {
    return !waiting.isEmpty();
  }

  /** Returns the oldest waiting record, which is running from now on. */
  synchronized ConsumerRecord<byte[], byte[]> submitNext() {
    running.add(waiting.element());
    return waiting.remove();
  }

  /** Returns how many places of the window the partition has. */
  synchronized int countHeld() {
    turnsWhenCounted = turns;
    return running.size() + unsent.size();
  }

  /**
   * Asks to be told when a quarter of the running records have had their turn, from the last count
   * on. Returns false if they already have.
   */
  synchronized boolean awaitRoom() {
    wakeAtTurn = turnsWhenCounted + Math.max(1, running.size() / 4);
    return turns < wakeAtTurn;
  }

  synchronized boolean isIdle() {
    return running.isEmpty() && waiting.isEmpty();
  }

  /** Takes the client's position while no record is on its way. It lies past any gap. */
  synchronized void idleAt(long position) {
    if (position != afterDone) {
      afterDone = position;
      leaderEpoch = Optional.empty();
    }
  }

  /** Returns the record with this number among the submitted ones, if it is next in turn. */
  synchronized @Nullable ConsumerRecord<byte[], byte[]> inTurn(long number) {
    return number == turns ? running.peek() : null;
  }

  /** Marks the record in turn as done. Returns whether the polling thread must be woken. */
  synchronized boolean endTurn(List<ProducerRecord<byte[], byte[]>> output) {
    if (!output.isEmpty()) {
      unsent.add(new Unsent(running.element().offset(), output));
    }
    ConsumerRecord<byte[], byte[]> done = running.remove();
    afterDone = done.offset() + 1;
    leaderEpoch = done.leaderEpoch();
    return ++turns == wakeAtTurn;
  }

  /** Returns the offset of the first record that is not done, or -1 if that is unknown. */
  synchronized long safeOffset() {
    ConsumerRecord<byte[], byte[]> first = running.isEmpty() ? waiting.peek() : running.peek();
    return first == null ? afterDone : first.offset();
  }

  synchronized boolean hasUnsent() {
    return !unsent.isEmpty();
  }

  /** Returns what there is to commit, if anything, with the output of at most so many records. */
  synchronized @Nullable Progress uncommitted(int most) {
    int outputs = Math.min(most, unsent.size());
    long offset =
        outputs == unsent.size()
            ? safeOffset()
            : unsent.stream().skip(outputs).findFirst().orElseThrow().offset();
    // Past a gap, the epoch may have changed, and an old one would look like a truncated log.
    Optional<Integer> epoch = offset == afterDone ? leaderEpoch : Optional.empty();
    return offset == committed && outputs == 0
        ? null
        : new Progress(new OffsetAndMetadata(offset, epoch, ""), outputs);
  }

  synchronized List<ProducerRecord<byte[], byte[]>> outputOf(Progress progress) {
    return unsent.stream().limit(progress.outputs()).flatMap(one -> one.output().stream()).toList();
  }

  long committedOffset() {
    return committed;
  }

  synchronized void committed(Progress progress) {
    committed = progress.next().offset();
    for (int i = 0; i < progress.outputs(); i++) {
      unsent.remove();
    }
  }
}
