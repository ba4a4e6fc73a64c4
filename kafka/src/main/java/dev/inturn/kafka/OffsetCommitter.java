package dev.inturn.kafka;

import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import org.apache.kafka.clients.consumer.CommitFailedException;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RebalanceInProgressException;
import org.apache.kafka.common.errors.RetriableException;
import org.apache.kafka.common.errors.StaleMemberEpochException;
import org.apache.kafka.common.errors.WakeupException;
import org.jspecify.annotations.Nullable;

/** Commits offsets through the consumer, one commit at a time. */
final class OffsetCommitter implements Committer {
  private final Consumer<byte[], byte[]> consumer;
  private boolean underWay;
  private @Nullable Exception fatal;

  OffsetCommitter(Consumer<byte[], byte[]> consumer) {
    this.consumer = consumer;
  }

  @Override
  public void advance(Collection<Partition> partitions, boolean due) {
    if (fatal != null) {
      throw Failures.rethrow(fatal);
    }
    Map<Partition, Ledger.Progress> batch =
        due && !underWay ? Committer.uncommitted(partitions) : Map.of();
    if (!batch.isEmpty()) {
      underWay = true;
      // The client calls back on this thread.
      consumer.commitAsync(
          Committer.offsetsOf(batch),
          (offsets, failure) -> {
            underWay = false;
            if (failure == null) {
              Committer.markCommitted(batch);
            } else if (!passes(failure)) {
              fatal = failure;
            }
          });
    }
  }

  @Override
  public void commitNow(Collection<Partition> partitions, Duration most) {
    Map<Partition, Ledger.Progress> batch = Committer.uncommitted(partitions);
    try {
      if (!batch.isEmpty()) {
        consumer.commitSync(Committer.offsetsOf(batch), most);
        Committer.markCommitted(batch);
      }
    } catch (KafkaException e) {
      if (!passes(e)) {
        throw e;
      }
    }
  }

  /** After a {@code CommitFailedException}, the next poll says that the partitions are lost. */
  private static boolean passes(Exception failure) {
    return failure instanceof RetriableException
        || failure instanceof RebalanceInProgressException
        || failure instanceof CommitFailedException
        || failure instanceof StaleMemberEpochException
        || failure instanceof WakeupException;
  }
}
