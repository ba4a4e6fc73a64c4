package dev.inturn.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.ContextCarrier;
import dev.inturn.Job;
import dev.inturn.JobListener;
import dev.inturn.Jobs;
import dev.inturn.Limiter;
import dev.inturn.Retry;
import dev.inturn.Sink;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerInterceptor;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** One member, in which nothing fails. */
class ConsumingTest {
  private final Observed observed = new Observed();
  private final CountDownLatch gate = new CountDownLatch(1);

  @ParameterizedTest
  @EnumSource
  void resultsComeInEachPartitionsOrderOneAtATimeAndAnIdleTopicIsCommitted(Protocol protocol)
      throws Exception {
    Topic topic = new Topic(3).fill(1500, 7);
    List<List<String>> results = List.of(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    Semaphore sink = new Semaphore(1);
    Job<ConsumerRecord<String, String>, ConsumerRecord<String, String>, Exception> job =
        record -> {
          observed.job(record, Thread::yield);
          return record;
        };
    Sink<ConsumerRecord<String, String>, RuntimeException> collect =
        record -> {
          assertThat(sink.tryAcquire()).isTrue();
          results.get(record.partition()).add(record.value());
          sink.release();
        };
    try (Running member =
        new Running(
            Jobs.atMost(8),
            topic.config(protocol),
            kafka -> kafka.map(topic.asList, job, collect))) {
      topic.awaitAllCommitted();
      topic.fill(1, 7).awaitAllCommitted();
      member.stop();
    }
    observed.assertEachOnceAndKeysInOrder(topic);
    assertThat(results).containsExactly(topic.values(0), topic.values(1), topic.values(2));
  }

  @ParameterizedTest
  @EnumSource
  void aJobThatOutlastsThePollIntervalKeepsItsPartition(Protocol protocol) throws Exception {
    Topic topic = new Topic(1).fill(600, 1);
    Map<String, Object> config = topic.config(protocol);
    config.put("max.poll.interval.ms", 3000);
    Sink<ConsumerRecord<String, String>, Exception> job =
        record -> observed.job(record, () -> Thread.sleep(record.offset() == 5 ? 7000 : 0));
    try (Running member =
        new Running(Jobs.atMost(2), config, kafka -> kafka.forEach(topic.asList, job))) {
      topic.awaitAllCommitted();
      member.stop();
    }
    observed.assertEachOnceAndKeysInOrder(topic);
  }

  @Test
  void theSlotsAndTheWindowHoldForAllPartitionsTogether() throws Exception {
    Topic topic = new Topic(4).fill(2000, 0);
    AtomicInteger read = new AtomicInteger();
    AtomicInteger mostRunning = new AtomicInteger();
    AtomicInteger mostHeld = new AtomicInteger();
    Sink<ConsumerRecord<String, String>, Exception> job =
        record ->
            observed.job(
                record,
                () -> {
                  mostRunning.accumulateAndGet(observed.running.get(), Math::max);
                  gate.await();
                });
    Function<Object, Object> count =
        record -> {
          mostHeld.accumulateAndGet(read.incrementAndGet() - observed.done.size(), Math::max);
          return null;
        };
    try (Running member =
        new Running(
            Jobs.atMost(6).window(40),
            topic.config(Protocol.EAGER),
            kafka -> kafka.serialBy(count).forEach(topic.asList, job))) {
      Running.until(() -> observed.running.get() == 6 && read.get() == 35);
      gate.countDown();
      topic.awaitAllCommitted();
      member.stop();
    }
    assertThat(mostRunning).hasValue(6);
    assertThat(mostHeld).hasValueBetween(35, 40);
  }

  @ParameterizedTest
  @EnumSource
  void aPartitionWhoseJobsAreAllStuckHoldsUpNoOtherAndIsNotFetched(Protocol protocol)
      throws Exception {
    Topic topic = new Topic(2);
    try (var producer = topic.producer(Map.of())) {
      IntStream.range(0, 3000)
          .forEach(
              i -> {
                var unused = producer.send(topic.next(0, 0));
              });
    }
    Map<String, Object> config = topic.config(protocol);
    config.put("interceptor.classes", Fetches.class.getName());
    Sink<ConsumerRecord<String, String>, Exception> job =
        record -> observed.job(record, record.partition() == 0 ? gate::await : () -> {});
    try (Running member =
        new Running(Jobs.atMost(4), config, kafka -> kafka.forEach(topic.asList, job))) {
      Running.until(() -> observed.running.get() == 3);
      topic.fill(2000, 0);
      Running.until(() -> topic.committed().equals(List.of(0L, 2000L)));
      assertThat(Fetches.COUNTS.get(new TopicPartition(topic.name, 0))).isLessThan(1000);
      gate.countDown();
      topic.awaitAllCommitted();
      member.stop();
    }
    observed.assertEachOnceAndKeysInOrder(topic);
  }

  /** Counts the records that polls return. */
  public static final class Fetches implements ConsumerInterceptor<byte[], byte[]> {
    static final Map<TopicPartition, Integer> COUNTS = new ConcurrentHashMap<>();

    @Override
    public ConsumerRecords<byte[], byte[]> onConsume(ConsumerRecords<byte[], byte[]> records) {
      records
          .partitions()
          .forEach(one -> COUNTS.merge(one, records.records(one).size(), Integer::sum));
      return records;
    }

    @Override
    public void onCommit(Map<TopicPartition, OffsetAndMetadata> offsets) {}

    @Override
    public void configure(Map<String, ?> config) {}

    @Override
    public void close() {}
  }

  @Test
  void aChosenKeyOfBytesIsComparedByContent() throws Exception {
    Topic topic = new Topic(1).fill(50, 0);
    Queue<Integer> started = new ConcurrentLinkedQueue<>();
    Sink<ConsumerRecord<String, String>, Exception> job =
        record -> {
          started.add(Topic.number(record));
          gate.await();
        };
    Function<ConsumerRecord<String, String>, Object> key =
        record -> new byte[] {(byte) (record.offset() / 49)};
    try (Running member =
        new Running(
            Jobs.atMost(2),
            topic.config(Protocol.EAGER),
            kafka -> kafka.serialBy(key).forEach(topic.asList, job))) {
      Running.until(() -> started.size() == 2);
      assertThat(started).containsExactlyInAnyOrder(0, 49);
      gate.countDown();
      member.stop();
    }
    assertThat(topic.committed()).containsExactly(50L);
  }

  @ParameterizedTest
  @EnumSource(names = {"EAGER", "CONSUMER"})
  void theMarksOfTransactionsAndAbortedRecordsAreCommittedToo(Protocol protocol) throws Exception {
    Topic topic = new Topic(1);
    try (var producer = topic.producer(Map.of("transactional.id", topic.name))) {
      producer.initTransactions();
      producer.beginTransaction();
      producer.send(topic.next(0, 1)).get();
      producer.commitTransaction();
      producer.beginTransaction();
      producer.send(new ProducerRecord<>(topic.name, "0:99")).get();
      producer.abortTransaction();
    }
    Map<String, Object> config = topic.config(protocol);
    config.put("isolation.level", "read_committed");
    try (Running member =
        new Running(Jobs.atMost(2), config, kafka -> kafka.forEach(topic.asList, observed::job))) {
      Running.until(() -> topic.committed().equals(List.of(4L)));
      member.stop();
    }
    observed.assertEachOnceAndKeysInOrder(topic);
  }

  @Test
  void aGroupThatStartsAtTheEndMissesNothingThatComesWhileItIsStopped() throws Exception {
    Topic topic = new Topic(1).fill(3, 1);
    Map<String, Object> config = topic.config(Protocol.EAGER);
    config.put("auto.offset.reset", "latest");
    for (int round = 0; round < 2; round++) {
      try (Running member =
          new Running(
              Jobs.atMost(2), config, kafka -> kafka.forEach(topic.asList, observed::job))) {
        topic.awaitAllCommitted();
        member.stop();
      }
      topic.fill(1, 1);
    }
    assertThat(observed.done).containsExactly("0:3");
  }

  @ParameterizedTest
  @EnumSource
  void aStopFinishesWhatHasStartedAndTheNextCallGoesOnThere(Protocol protocol) throws Exception {
    Topic topic = new Topic(2).fill(300, 5);
    Map<String, Object> config = topic.config(protocol);
    config.put("auto.commit.interval.ms", 600_000);
    Sink<ConsumerRecord<String, String>, Exception> job =
        record -> observed.job(record, record.offset() < 100 ? () -> {} : gate::await);
    try (Running member =
        new Running(Jobs.atMost(12), config, kafka -> kafka.forEach(topic.asList, job))) {
      Running.until(() -> observed.done.size() == 200 && observed.running.get() == 10);
      member.signal.stop();
      gate.countDown();
      member.stop();
    }
    assertThat(topic.committed()).containsExactly(105L, 105L);
    try (Running member = Running.forEach(Jobs.atMost(12), topic, protocol, job)) {
      topic.awaitAllCommitted();
      member.stop();
    }
    observed.assertEachOnceAndKeysInOrder(topic);
  }

  @Test
  void retriesLimitersListenersAndContextComeFromTheJobs() throws Exception {
    Topic topic = new Topic(2).fill(20, 0);
    ThreadLocal<String> user = new ThreadLocal<>();
    Set<String> tried = ConcurrentHashMap.newKeySet();
    AtomicInteger retries = new AtomicInteger();
    JobListener listener =
        new JobListener() {
          @Override
          public void retried(long index, Throwable failure, Duration delay) {
            retries.incrementAndGet();
          }
        };
    Limiter limiter = Limiter.of(1);
    Jobs jobs =
        Jobs.atMost(8)
            .retry(Retry.attempts(2))
            .limiter(limiter)
            .listener(listener)
            .context(ContextCarrier.of(user));
    Sink<ConsumerRecord<String, String>, Exception> job =
        record -> {
          assertThat(user.get()).isEqualTo("caller");
          assertThat(limiter.availablePermits()).isZero();
          if (tried.add(record.value())) {
            throw new IOException("the first attempt");
          }
          observed.job(record);
        };
    try (Running member =
        new Running(
            jobs,
            topic.config(Protocol.EAGER),
            kafka -> {
              user.set("caller");
              kafka.forEach(topic.asList, job);
            })) {
      topic.awaitAllCommitted();
      member.stop();
    }
    observed.assertEachOnceAndKeysInOrder(topic);
    assertThat(retries).hasValue(40);
  }
}
