package dev.inturn.kafka;

import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * A record that could not be processed. See {@link KafkaJobs#deadLetters}. It may gain methods, so
 * it is no Java record.
 *
 * @since 1.2
 */
public final class DeadLetter {
  private final ConsumerRecord<byte[], byte[]> record;
  private final Exception failure;

  /** Creates one, as for a test of a handler. */
  public DeadLetter(ConsumerRecord<byte[], byte[]> record, Exception failure) {
    this.record = record;
    this.failure = failure;
  }

  /** Returns the record as it is in its topic. */
  public ConsumerRecord<byte[], byte[]> record() {
    return record;
  }

  /**
   * Returns what the job's last attempt or the key function has thrown, or a {@code
   * RecordDeserializationException}.
   */
  public Exception failure() {
    return failure;
  }

  @Override
  public String toString() {
    return record.topic()
        + "-"
        + record.partition()
        + " at offset "
        + record.offset()
        + ": "
        + failure;
  }
}
