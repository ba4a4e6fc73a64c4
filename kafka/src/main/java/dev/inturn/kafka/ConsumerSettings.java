package dev.inturn.kafka;

import static java.util.Objects.requireNonNull;
import static org.apache.kafka.clients.consumer.ConsumerConfig.ALLOW_AUTO_CREATE_TOPICS_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.AUTO_COMMIT_INTERVAL_MS_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.BOOTSTRAP_SERVERS_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.DEFAULT_API_TIMEOUT_MS_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.ENABLE_AUTO_COMMIT_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.FETCH_MAX_WAIT_MS_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.GROUP_ID_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.ISOLATION_LEVEL_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.KEY_DESERIALIZER_CLASS_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.MAX_POLL_INTERVAL_MS_CONFIG;
import static org.apache.kafka.clients.consumer.ConsumerConfig.VALUE_DESERIALIZER_CLASS_CONFIG;

import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;

/**
 * The consumer's config with this module's defaults, and the times that follow from it.
 *
 * @param grace how long the jobs of a partition that is given up may take to finish
 * @param connectTime how long the first contact with a broker may take
 */
record ConsumerSettings(
    Map<String, Object> config,
    String group,
    Duration grace,
    Duration commitInterval,
    Duration connectTime) {
  private static final Duration COMMIT_INTERVAL = Duration.ofSeconds(1);
  private static final Duration TRANSACTION_INTERVAL = Duration.ofMillis(100);
  private static final Duration CONNECT_TIME = Duration.ofSeconds(15);

  /** A partition that is resumed gets no fetch until that of the idle partitions has returned. */
  private static final int FETCH_WAIT_MILLIS = 100;

  static ConsumerSettings of(Map<String, ?> given) {
    Map<String, Object> config = withoutNulls(requireNonNull(given, "config must not be null"));
    if (config.getOrDefault(GROUP_ID_CONFIG, "").toString().isBlank()) {
      throw new IllegalArgumentException(
          "the config needs a group.id, under which offsets are committed");
    }
    config.putIfAbsent(ENABLE_AUTO_COMMIT_CONFIG, false);
    config.putIfAbsent(ALLOW_AUTO_CREATE_TOPICS_CONFIG, false);
    config.putIfAbsent(FETCH_MAX_WAIT_MS_CONFIG, FETCH_WAIT_MILLIS);
    config.put(KEY_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);
    config.put(VALUE_DESERIALIZER_CLASS_CONFIG, ByteArrayDeserializer.class);
    ConsumerConfig parsed = new ConsumerConfig(config);
    if (parsed.getBoolean(ENABLE_AUTO_COMMIT_CONFIG)) {
      throw new IllegalArgumentException(
          "enable.auto.commit must not be true: it would commit records that are not done");
    }
    return new ConsumerSettings(
        config,
        parsed.getString(GROUP_ID_CONFIG),
        millis(parsed, MAX_POLL_INTERVAL_MS_CONFIG).dividedBy(2),
        config.containsKey(AUTO_COMMIT_INTERVAL_MS_CONFIG)
            ? millis(parsed, AUTO_COMMIT_INTERVAL_MS_CONFIG)
            : COMMIT_INTERVAL,
        config.containsKey(DEFAULT_API_TIMEOUT_MS_CONFIG)
            ? millis(parsed, DEFAULT_API_TIMEOUT_MS_CONFIG)
            : CONNECT_TIME);
  }

  static Map<String, Object> withoutNulls(Map<String, ?> given) {
    Map<String, Object> copy = new HashMap<>(given);
    copy.values().removeIf(Objects::isNull);
    return copy;
  }

  private static Duration millis(ConsumerConfig parsed, String name) {
    return Duration.ofMillis(parsed.getInt(name));
  }

  /** A pipe must not pass on what was aborted, and its results are seen only at a commit. */
  ConsumerSettings forPipe() {
    Map<String, Object> changed = new HashMap<>(config);
    changed.putIfAbsent(ISOLATION_LEVEL_CONFIG, "read_committed");
    boolean chosen = config.containsKey(AUTO_COMMIT_INTERVAL_MS_CONFIG);
    return new ConsumerSettings(
        changed, group, grace, chosen ? commitInterval : TRANSACTION_INTERVAL, connectTime);
  }

  String servers() {
    return String.valueOf(config.get(BOOTSTRAP_SERVERS_CONFIG));
  }
}
