package dev.inturn.kafka;

import dev.inturn.Action;
import dev.inturn.Sink;
import dev.inturn.Task;
import java.util.List;
import java.util.concurrent.locks.ReentrantLock;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** The user's code for one call: what is done with a record, and at its turn. */
final class Work<K extends @Nullable Object, V extends @Nullable Object> {
  /** The job of a record. */
  interface Body<K extends @Nullable Object, V extends @Nullable Object> {
    Result call(ConsumerRecord<K, V> record) throws Exception;
  }

  /**
   * What a job leaves for its turn.
   *
   * @param delivery a call of a sink, if there is one
   * @param output the records that a pipe sends
   */
  record Result(@Nullable Action<?> delivery, List<ProducerRecord<byte[], byte[]>> output) {
    static final Result NONE = new Result(null, List.of());
  }

  /** A record that is ready to be submitted. If it {@code isFatal}, its turn will end the call. */
  record Prepared(@Nullable Object key, Task<Result, Exception> task, boolean isFatal) {}

  private final Decoder<K, V> decoder;
  private final Body<K, V> body;
  private final @Nullable Sink<? super DeadLetter, ?> deadLetters;

  /** Each partition delivers on a thread of its own, and a sink expects one call at a time. */
  private final ReentrantLock delivering = new ReentrantLock(true);

  Work(Decoder<K, V> decoder, Body<K, V> body, @Nullable Sink<? super DeadLetter, ?> deadLetters) {
    this.decoder = decoder;
    this.body = body;
    this.deadLetters = deadLetters;
  }

  boolean takesDeadLetters() {
    return deadLetters != null;
  }

  /**
   * A record that cannot be decoded gets an empty job, and fails at its turn. So it is not retried.
   */
  Prepared prepare(ConsumerRecord<byte[], byte[]> raw) {
    try {
      ConsumerRecord<K, V> record = decoder.decode(raw);
      return new Prepared(decoder.keyOf(raw, record), () -> body.call(record), false);
    } catch (Exception e) {
      return new Prepared(null, () -> failed(raw, e), deadLetters == null);
    }
  }

  /** Returns what the turn of a failed record does. */
  Result failed(ConsumerRecord<byte[], byte[]> raw, Exception failure) {
    Sink<? super DeadLetter, ?> handler = deadLetters;
    Action<Exception> delivery =
        () -> {
          if (handler == null) {
            throw failure;
          }
          try {
            handler.accept(new DeadLetter(raw, failure));
          } catch (RuntimeException e) {
            throw e;
          } catch (Exception e) {
            throw new KafkaException("the handler for dead letters has failed", e);
          }
        };
    return new Result(delivery, List.of());
  }

  void deliver(Result result) throws Exception {
    Action<?> delivery = result.delivery();
    if (delivery != null) {
      delivering.lockInterruptibly();
      try {
        delivery.run();
      } finally {
        delivering.unlock();
      }
    }
  }
}
