package dev.inturn.kafka;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.inturn.Action;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import org.apache.kafka.clients.consumer.ConsumerGroupMetadata;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;

/** A pipe's producer, on a thread of its own, because its calls block while a broker is away. */
final class Transactions implements AutoCloseable {
  private static final long RESTART_DELAY_MILLIS = 100;
  private static final Duration ABORT_TIME = Duration.ofSeconds(1);

  private final ProducerSettings settings;
  private final Runnable wake;
  private final ExecutorService thread =
      Executors.newSingleThreadExecutor(body -> Daemons.create("transactions", body));

  /** The thread's, until it has ended. */
  private volatile Producer<byte[], byte[]> producer;

  Transactions(ProducerSettings settings, Runnable wake) {
    this.settings = settings;
    this.wake = wake;
    producer = settings.newProducer();
  }

  CompletableFuture<?> start() {
    return later(() -> producer.initTransactions());
  }

  /** When this completes, the last transaction has either committed or been aborted. */
  CompletableFuture<?> restart() {
    return later(
        () -> {
          producer.close(Duration.ZERO);
          Thread.sleep(RESTART_DELAY_MILLIS);
          producer = settings.newProducer();
          producer.initTransactions();
        });
  }

  CompletableFuture<?> send(
      List<ProducerRecord<byte[], byte[]>> output,
      Map<TopicPartition, OffsetAndMetadata> offsets,
      ConsumerGroupMetadata group) {
    return later(
        () -> {
          producer.beginTransaction();
          for (ProducerRecord<byte[], byte[]> record : output) {
            Future<?> sent = producer.send(copyOf(record));
            if (sent.isDone()) {
              // Each further record for a missing topic would wait for that again.
              sent.get();
            }
          }
          producer.sendOffsetsToTransaction(offsets, group);
          producer.commitTransaction();
        });
  }

  /** The producer and its interceptors change the headers, and the record may be sent again. */
  private static ProducerRecord<byte[], byte[]> copyOf(ProducerRecord<byte[], byte[]> record) {
    return new ProducerRecord<>(
        record.topic(),
        record.partition(),
        record.timestamp(),
        record.key(),
        record.value(),
        List.of(record.headers().toArray()));
  }

  private CompletableFuture<?> later(Action<?> step) {
    CompletableFuture<Boolean> done = new CompletableFuture<>();
    thread.execute(
        () -> {
          try {
            step.run();
            done.complete(true);
          } catch (Throwable t) {
            done.completeExceptionally(t instanceof ExecutionException ? t.getCause() : t);
          }
          wake.run();
        });
    return done;
  }

  /** Closing the producer aborts an open transaction, for which readers would otherwise wait. */
  @Override
  public void close() {
    thread.shutdownNow();
    try {
      boolean unused = thread.awaitTermination(ABORT_TIME.toMillis(), MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    producer.close(ABORT_TIME);
  }
}
