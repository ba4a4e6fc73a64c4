package dev.inturn.kafka;

import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;

/**
 * Commits what the partitions have done. It is for the polling thread. A commit that fails for a
 * passing reason is made again later, and any other failure is thrown.
 */
interface Committer extends AutoCloseable {
  /** Makes the committer of a consumer. {@code wake} ends a poll, from any thread. */
  interface Factory {
    Committer create(Consumer<byte[], byte[]> consumer, Runnable wake);
  }

  /**
   * Takes in what has become of the last commit, and starts the next if one is due. It does not
   * wait.
   */
  void advance(Collection<Partition> partitions, boolean due);

  /** Works at committing these partitions, for about this long at most. */
  void commitNow(Collection<Partition> partitions, Duration most) throws InterruptedException;

  @Override
  default void close() {}

  static Map<Partition, Ledger.Progress> uncommitted(Collection<Partition> partitions) {
    return uncommitted(partitions, Integer.MAX_VALUE);
  }

  /** With the output of at most so many records in all. */
  static Map<Partition, Ledger.Progress> uncommitted(Collection<Partition> partitions, int most) {
    int left = most;
    Map<Partition, Ledger.Progress> batch = new HashMap<>();
    for (Partition partition : partitions) {
      Ledger.Progress progress = partition.ledger.uncommitted(left);
      if (progress != null) {
        batch.put(partition, progress);
        left -= progress.outputs();
      }
    }
    return batch;
  }

  static Map<TopicPartition, OffsetAndMetadata> offsetsOf(Map<Partition, Ledger.Progress> batch) {
    Map<TopicPartition, OffsetAndMetadata> offsets = new HashMap<>();
    batch.forEach((partition, progress) -> offsets.put(partition.id, progress.next()));
    return offsets;
  }

  static void markCommitted(Map<Partition, Ledger.Progress> batch) {
    batch.forEach((partition, progress) -> partition.ledger.committed(progress));
  }
}
