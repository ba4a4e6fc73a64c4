package dev.inturn.kafka;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.Locale;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.apache.kafka.common.errors.RecordDeserializationException.DeserializationExceptionOrigin;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/**
 * Turns a record's bytes into what its job is given, and finds its key. The client is not left to
 * do that: it would throw ahead of the record's turn, and deserialize beyond the window.
 *
 * @param key null for the record's own key
 */
record Decoder<K extends @Nullable Object, V extends @Nullable Object>(
    Deserializer<K> keys,
    Deserializer<V> values,
    @Nullable Function<? super ConsumerRecord<K, V>, ? extends @Nullable Object> key) {
  /** Bytes as a key: compared by content, and safe from a job that changes them. */
  private record Content(String bytes) {}

  ConsumerRecord<K, V> decode(ConsumerRecord<byte[], byte[]> raw) {
    // A dead letter has the headers as they came, whatever a deserializer or the job does to these.
    Headers headers = new RecordHeaders(raw.headers().toArray());
    return new ConsumerRecord<>(
        raw.topic(),
        raw.partition(),
        raw.offset(),
        raw.timestamp(),
        raw.timestampType(),
        raw.serializedKeySize(),
        raw.serializedValueSize(),
        decode(raw, headers, keys, raw.key(), DeserializationExceptionOrigin.KEY),
        decode(raw, headers, values, raw.value(), DeserializationExceptionOrigin.VALUE),
        headers,
        raw.leaderEpoch());
  }

  @SuppressWarnings("NullAway") // As in the client, no bytes give null.
  private static <T extends @Nullable Object> T decode(
      ConsumerRecord<byte[], byte[]> raw,
      Headers headers,
      Deserializer<T> deserializer,
      byte @Nullable [] bytes,
      DeserializationExceptionOrigin part) {
    try {
      return bytes == null
          ? null
          : deserializer.deserialize(raw.topic(), headers, ByteBuffer.wrap(bytes));
    } catch (Exception e) {
      TopicPartition partition = new TopicPartition(raw.topic(), raw.partition());
      String what = part.name().toLowerCase(Locale.ROOT);
      throw new RecordDeserializationException(
          part,
          partition,
          raw.offset(),
          raw.timestamp(),
          raw.timestampType(),
          wrap(raw.key()),
          wrap(raw.value()),
          raw.headers(),
          "cannot deserialize the " + what + " at offset " + raw.offset() + " of " + partition,
          e);
    }
  }

  private static @Nullable ByteBuffer wrap(byte @Nullable [] bytes) {
    return bytes == null ? null : ByteBuffer.wrap(bytes);
  }

  @Nullable Object keyOf(ConsumerRecord<byte[], byte[]> raw, ConsumerRecord<K, V> decoded) {
    Object chosen = key == null ? raw.key() : key.apply(decoded);
    return chosen instanceof byte[] bytes ? new Content(new String(bytes, ISO_8859_1)) : chosen;
  }
}
