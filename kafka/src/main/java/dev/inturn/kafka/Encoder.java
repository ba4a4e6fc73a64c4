package dev.inturn.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.util.List;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.header.Header;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Serializer;
import org.jspecify.annotations.Nullable;

/**
 * Serializes the results of a pipe as a part of their job. So a result that cannot be sent fails
 * that job, in its turn, and not a whole transaction.
 */
final class Encoder implements AutoCloseable {
  // At most what the producer adds to a record, and to each header.
  private static final int RECORD_OVERHEAD = 100;
  private static final int HEADER_OVERHEAD = 10;

  private final Serializer<Object> keys;
  private final Serializer<Object> values;
  private final long largest;

  Encoder(ProducerConfig config) {
    keys = serializer(config, ProducerConfig.KEY_SERIALIZER_CLASS_CONFIG, true);
    values = serializer(config, ProducerConfig.VALUE_SERIALIZER_CLASS_CONFIG, false);
    largest = config.getInt(ProducerConfig.MAX_REQUEST_SIZE_CONFIG);
  }

  @SuppressWarnings("unchecked") // A result of another type fails in serialize.
  private static Serializer<Object> serializer(ProducerConfig config, String name, boolean isKey) {
    Serializer<Object> serializer = config.getConfiguredInstance(name, Serializer.class);
    serializer.configure(config.originals(), isKey);
    return serializer;
  }

  List<ProducerRecord<byte[], byte[]>> encode(List<? extends ProducerRecord<?, ?>> results) {
    requireNonNull(results, "the job returned null, not a list");
    return results.stream().map(this::encode).toList();
  }

  private ProducerRecord<byte[], byte[]> encode(ProducerRecord<?, ?> result) {
    String topic = requireNonNull(result, "the job returned a list with a null").topic();
    Headers headers = new RecordHeaders(result.headers().toArray());
    byte[] key = keys.serialize(topic, headers, result.key());
    byte[] value = values.serialize(topic, headers, result.value());
    long size = RECORD_OVERHEAD + length(key) + length(value);
    for (Header header : headers) {
      size += HEADER_OVERHEAD + length(header.key().getBytes(UTF_8)) + length(header.value());
    }
    if (size > largest) {
      throw new RecordTooLargeException(
          "a result for "
              + topic
              + " takes "
              + size
              + " bytes, and max.request.size is "
              + largest);
    }
    return new ProducerRecord<>(topic, result.partition(), result.timestamp(), key, value, headers);
  }

  private static long length(byte @Nullable [] bytes) {
    return bytes == null ? 0 : bytes.length;
  }

  @Override
  public void close() {
    try (keys) {
      values.close();
    }
  }
}
