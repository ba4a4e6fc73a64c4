package dev.inturn.kafka;

import static java.util.Objects.requireNonNull;
import static org.apache.kafka.clients.producer.ProducerConfig.BOOTSTRAP_SERVERS_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.MAX_BLOCK_MS_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.TRANSACTIONAL_ID_CONFIG;
import static org.apache.kafka.clients.producer.ProducerConfig.TRANSACTION_TIMEOUT_CONFIG;

import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** The config of a pipe's producer, with this module's defaults. */
record ProducerSettings(ProducerConfig parsed) {
  /** After a crash, readers and the next member wait this long for the open transaction. */
  private static final int TRANSACTION_TIMEOUT_MILLIS = 10_000;

  private static final List<String> OF_CONNECTION =
      List.of("bootstrap.", "security.", "sasl.", "ssl.", "client.dns.", "config.providers");

  static ProducerSettings of(Map<String, ?> given, ConsumerSettings consumer) {
    Map<String, Object> config =
        ConsumerSettings.withoutNulls(requireNonNull(given, "producerConfig must not be null"));
    if (!config.containsKey(BOOTSTRAP_SERVERS_CONFIG)) {
      consumer
          .config()
          .forEach(
              (name, value) -> {
                if (OF_CONNECTION.stream().anyMatch(name::startsWith)) {
                  config.putIfAbsent(name, value);
                }
              });
    }
    config.putIfAbsent(TRANSACTIONAL_ID_CONFIG, consumer.group() + "-" + UUID.randomUUID());
    config.putIfAbsent(TRANSACTION_TIMEOUT_CONFIG, TRANSACTION_TIMEOUT_MILLIS);
    config.putIfAbsent(MAX_BLOCK_MS_CONFIG, TRANSACTION_TIMEOUT_MILLIS);
    return new ProducerSettings(new ProducerConfig(config));
  }

  Producer<byte[], byte[]> newProducer() {
    return new KafkaProducer<>(
        parsed.originals(), new ByteArraySerializer(), new ByteArraySerializer());
  }

  /** For how long transactions may fail, one after another, before the call ends. */
  Duration patience() {
    return Duration.ofMillis(parsed.getInt(DELIVERY_TIMEOUT_MS_CONFIG));
  }
}
