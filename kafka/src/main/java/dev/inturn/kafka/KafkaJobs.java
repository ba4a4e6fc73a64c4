package dev.inturn.kafka;

import static java.util.Objects.requireNonNull;

import dev.inturn.Job;
import dev.inturn.JobSettings;
import dev.inturn.Jobs;
import dev.inturn.Sink;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.Deserializer;
import org.jspecify.annotations.Nullable;

/**
 * Runs a job for each record of some topics, concurrently, and commits an offset only when
 * everything before it is done. Immutable and thread-safe.
 *
 * <pre>{@code
 * KafkaJobs.of(Jobs.atMost(64).stopOn(stop), config, new StringDeserializer(), new StringDeserializer())
 *     .forEach(List.of("orders"), record -> ship(record));
 * }</pre>
 *
 * <p>Each call of {@link #forEach}, {@link #map} or {@link #pipe} is one member of the consumer
 * group. It creates the clients, polls on the calling thread, and closes them at its end. Records
 * of one partition with equal keys run one at a time, in order.
 *
 * <p>A call returns normally once a {@linkplain Jobs#stopOn signal} has stopped it and it has
 * committed. It throws a job's failure as it is, after committing up to that record, and a failure
 * of a client as a {@code KafkaException}.
 *
 * @param <K> the type of the keys
 * @param <V> the type of the values
 * @since 1.2
 */
public final class KafkaJobs<K extends @Nullable Object, V extends @Nullable Object> {
  private final Jobs jobs;
  private final ConsumerSettings settings;
  private final Decoder<K, V> decoder;
  private final @Nullable Sink<? super DeadLetter, ?> deadLetters;

  private KafkaJobs(
      Jobs jobs,
      ConsumerSettings settings,
      Decoder<K, V> decoder,
      @Nullable Sink<? super DeadLetter, ?> deadLetters) {
    this.jobs = jobs;
    this.settings = settings;
    this.decoder = decoder;
    this.deadLetters = deadLetters;
  }

  /**
   * Describes a consumer. N and the window of {@code jobs} hold for all its partitions together.
   *
   * @param config the settings of a {@code KafkaConsumer}, which are copied
   * @param keys called on the calling thread, and neither configured nor closed
   * @param values as {@code keys}
   * @throws IllegalArgumentException if the config has no {@code group.id} or turns auto-commit on;
   *     or if {@code jobs} has {@code keepGoing}, {@code completionOrder} or {@code
   *     readOnCallerThread}, or has no window
   * @throws org.apache.kafka.common.config.ConfigException if Kafka refuses a setting
   */
  public static <K extends @Nullable Object, V extends @Nullable Object> KafkaJobs<K, V> of(
      Jobs jobs, Map<String, ?> config, Deserializer<K> keys, Deserializer<V> values) {
    JobSettings given = requireNonNull(jobs, "jobs must not be null").settings();
    refuse(given.keepsGoing(), "keepGoing would commit past a failed record: use deadLetters");
    refuse(
        given.inCompletionOrder(), "completionOrder would commit past a record that is not done");
    refuse(given.readsOnCallerThread(), "readOnCallerThread cannot apply: the caller always polls");
    refuse(given.window().isEmpty(), "unlimited needs a window, or a whole backlog would be read");
    Decoder<K, V> decoder =
        new Decoder<>(
            requireNonNull(keys, "the key deserializer must not be null"),
            requireNonNull(values, "the value deserializer must not be null"),
            null);
    return new KafkaJobs<>(jobs, ConsumerSettings.of(config), decoder, null);
  }

  private static void refuse(boolean wrong, String reason) {
    if (wrong) {
      throw new IllegalArgumentException(reason);
    }
  }

  /**
   * Chooses which records of a partition run one at a time, in place of those with equal keys. A
   * null restricts nothing, so {@code record -> null} lets all run freely. A {@code byte[]} is
   * compared by its content.
   */
  public KafkaJobs<K, V> serialBy(
      Function<? super ConsumerRecord<K, V>, ? extends @Nullable Object> key) {
    requireNonNull(key, "serialBy must not be null");
    return new KafkaJobs<>(
        jobs, settings, new Decoder<>(decoder.keys(), decoder.values(), key), deadLetters);
  }

  /**
   * Gives a record to this handler, in its turn, if its job has failed for good or it cannot be
   * deserialized. The record counts as done when the handler returns, and the consumer goes on. The
   * handler and a sink are called one at a time.
   *
   * <p>An {@code Error} still ends the call, and so does what the handler throws. A checked
   * exception of the handler is wrapped in a {@code KafkaException}.
   */
  public KafkaJobs<K, V> deadLetters(Sink<? super DeadLetter, ?> handler) {
    return new KafkaJobs<>(
        jobs, settings, decoder, requireNonNull(handler, "deadLetters must not be null"));
  }

  /**
   * Runs the job for each record, at least once.
   *
   * @throws X if a job has thrown it
   * @throws InterruptedException if interrupted, after cancelling the jobs and committing
   */
  public <X extends Exception> void forEach(
      Collection<String> topics, Sink<? super ConsumerRecord<K, V>, X> job)
      throws X, InterruptedException {
    requireNonNull(job, "job must not be null");
    Work.Body<K, V> body =
        record -> {
          job.accept(record);
          return Work.Result.NONE;
        };
    consume(topics, body);
  }

  /**
   * Runs the job for each record, and gives the results of each partition to the sink in order. The
   * sink is called for one result at a time, on threads of the run. A record is done when the sink
   * returns.
   *
   * @throws X if a job has thrown it
   * @throws Y if the sink has thrown it
   * @throws InterruptedException if interrupted, after cancelling the jobs and committing
   */
  public <R extends @Nullable Object, X extends Exception, Y extends Exception> void map(
      Collection<String> topics,
      Job<? super ConsumerRecord<K, V>, ? extends R, X> job,
      Sink<? super R, Y> sink)
      throws X, Y, InterruptedException {
    requireNonNull(job, "job must not be null");
    requireNonNull(sink, "sink must not be null");
    Work.Body<K, V> body =
        record -> {
          R result = job.apply(record);
          return new Work.Result(() -> sink.accept(result), List.of());
        };
    consume(topics, body);
  }

  /**
   * Runs the job for each record, and sends the records that it returns, in one transaction with
   * the offsets. A reader with {@code isolation.level=read_committed} sees the results of each
   * partition in order and exactly once. The job itself may run again after a crash.
   *
   * @param producerConfig the settings of a {@code KafkaProducer}, with its serializers. Without
   *     {@code bootstrap.servers}, it connects as the consumer does
   * @throws X if a job has thrown it
   * @throws InterruptedException if interrupted, after cancelling the jobs and committing
   */
  public <X extends Exception> void pipe(
      Collection<String> topics,
      Job<? super ConsumerRecord<K, V>, ? extends List<? extends ProducerRecord<?, ?>>, X> job,
      Map<String, ?> producerConfig)
      throws X, InterruptedException {
    requireNonNull(job, "job must not be null");
    ProducerSettings producer = ProducerSettings.of(producerConfig, settings);
    try (Encoder encoder = new Encoder(producer.parsed())) {
      Work.Body<K, V> body = record -> new Work.Result(null, encoder.encode(job.apply(record)));
      consume(
          topics,
          body,
          (consumer, wake) -> new TransactionCommitter(consumer, producer, wake),
          settings.forPipe());
    }
  }

  private void consume(Collection<String> topics, Work.Body<K, V> body)
      throws InterruptedException {
    consume(topics, body, (consumer, wake) -> new OffsetCommitter(consumer), settings);
  }

  private void consume(
      Collection<String> topics,
      Work.Body<K, V> body,
      Committer.Factory committer,
      ConsumerSettings chosen)
      throws InterruptedException {
    List<String> names = List.copyOf(requireNonNull(topics, "topics must not be null"));
    refuse(names.isEmpty(), "there must be at least one topic");
    refuse(names.stream().anyMatch(String::isBlank), "the name of a topic must not be blank");
    if (decoder.key() == null && jobs.settings().hedge().isPresent()) {
      throw new IllegalStateException(
          "hedge would run a copy beside a job with its key: use serialBy(record -> null)");
    }
    new Member(jobs, chosen, new Work<>(decoder, body, deadLetters), committer).consume(names);
  }
}
