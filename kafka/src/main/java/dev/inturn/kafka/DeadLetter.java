package dev.inturn.kafka;

import org.apache.kafka.clients.consumer.ConsumerRecord;

/**
 * A record that could not be processed. See {@link KafkaJobs#deadLetters}.
 *
 * @param record the record as it is in its topic
 * @param failure what the job's last attempt or the key function has thrown, or a {@code
 *     RecordDeserializationException}
 * @since 1.2
 */
public record DeadLetter(ConsumerRecord<byte[], byte[]> record, Exception failure) {}
