/** Consumes Kafka topics concurrently and in order. Start at {@link dev.inturn.kafka.KafkaJobs}. */
@org.jspecify.annotations.NullMarked
package dev.inturn.kafka;
