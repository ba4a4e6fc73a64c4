package dev.inturn.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import dev.inturn.Job;
import dev.inturn.Jobs;
import dev.inturn.Sink;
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
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Members that come and go while jobs run. */
class RebalanceTest {
  private final Observed observed = new Observed();

  @ParameterizedTest
  @CsvSource({
    "EAGER,false",
    "COOPERATIVE,false",
    "CONSUMER,false",
    "EAGER,true",
    "COOPERATIVE,true",
    "CONSUMER,true"
  })
  void nothingRunsTwiceAndNoKeyInTwoMembers(Protocol protocol, boolean pipes) throws Exception {
    Topic topic = new Topic(4).fill(2000, 6);
    Topic output = new Topic(4);
    AtomicInteger millis = new AtomicInteger(200);
    Set<Integer> membersAtWork = ConcurrentHashMap.newKeySet();
    IntFunction<Running> start =
        number ->
            new Running(
                Jobs.atMost(8),
                topic.config(protocol),
                kafka -> {
                  Job<
                          ConsumerRecord<String, String>,
                          List<ProducerRecord<String, String>>,
                          Exception>
                      job =
                          record -> {
                            membersAtWork.add(number);
                            observed.job(
                                record,
                                () -> Thread.sleep(millis.get() / (1 + record.offset() % 3)));
                            return List.of(
                                new ProducerRecord<>(
                                    output.name, record.partition(), null, record.value()));
                          };
                  if (pipes) {
                    kafka.pipe(topic.asList, job, Running.STRINGS);
                  } else {
                    kafka.forEach(topic.asList, job::apply);
                  }
                });
    try (Running first = start.apply(1)) {
      Running.until(() -> membersAtWork.contains(1));
      try (Running second = start.apply(2)) {
        Running.until(() -> membersAtWork.contains(2));
        first.stop();
        try (Running third = start.apply(3)) {
          Running.until(() -> membersAtWork.contains(3));
          millis.set(0);
          topic.awaitAllCommitted();
          second.stop();
          third.stop();
        }
      }
    }
    observed.assertEachOnceAndKeysInOrder(topic);
    if (pipes) {
      assertThat(output.read()).isEqualTo(IntStream.range(0, 4).mapToObj(topic::values).toList());
    }
  }

  /** The eager protocol revokes both partitions, and gives one back. */
  @Test
  void aJobThatIgnoresItsInterruptHoldsUpNeitherTheGroupNorRunsBesideItsRepeat() throws Exception {
    Topic topic = new Topic(2).fill(1, 1);
    Map<String, Object> config = topic.config(Protocol.EAGER);
    config.put("max.poll.interval.ms", 6000);
    Semaphore gate = new Semaphore(0);
    AtomicInteger calls = new AtomicInteger();
    AtomicInteger interrupted = new AtomicInteger();
    Sink<ConsumerRecord<String, String>, Exception> stuck =
        record -> {
          if (calls.incrementAndGet() <= 2) {
            gate.acquireUninterruptibly();
            interrupted.addAndGet(Thread.interrupted() ? 1 : 0);
          }
        };
    try (Running first =
        new Running(Jobs.atMost(4), config, kafka -> kafka.forEach(topic.asList, stuck))) {
      Running.until(() -> calls.get() == 2);
      try (Running second =
          new Running(
              Jobs.atMost(4), config, kafka -> kafka.forEach(topic.asList, observed::job))) {
        topic.awaitMembers(2);
        Running.until(() -> topic.committed().contains(1L));
        assertThat(calls).hasValue(2);
        gate.release(2);
        topic.awaitAllCommitted();
        first.stop();
        second.stop();
      }
    }
    assertThat(interrupted).hasValue(2);
    assertThat(calls).hasValue(3);
  }

  @Test
  void anInterruptDuringARevocationStillCommits() throws Exception {
    Topic topic = new Topic(1).fill(20, 1);
    Map<String, Object> config = topic.config(Protocol.EAGER);
    config.put("auto.commit.interval.ms", 600_000);
    Sink<ConsumerRecord<String, String>, Exception> job =
        record ->
            observed.job(record, record.offset() == 10 ? new CountDownLatch(1)::await : () -> {});
    try (Running first =
        new Running(Jobs.atMost(2), config, kafka -> kafka.forEach(topic.asList, job))) {
      Running.until(() -> observed.done.size() == 10 && observed.running.get() == 1);
      Queue<Long> offsets = new ConcurrentLinkedQueue<>();
      try (Running second =
          Running.forEach(
              Jobs.atMost(2), topic, Protocol.EAGER, record -> offsets.add(record.offset()))) {
        Running.until(
            () ->
                Stream.of(first.thread.getStackTrace())
                    .anyMatch(frame -> frame.getMethodName().equals("awaitEnd")));
        first.thread.interrupt();
        assertThat(first.thrown()).isInstanceOf(InterruptedException.class);
        topic.awaitAllCommitted();
        second.stop();
      }
      assertThat(offsets).hasSize(10);
    }
  }

  @Test
  void aTopicThatIsDeletedDoesNotEndTheCall() throws Exception {
    Topic kept = new Topic(1).fill(5, 1);
    Topic deleted = new Topic(1).fill(5, 1);
    Queue<String> seen = new ConcurrentLinkedQueue<>();
    try (Running member =
        new Running(
            Jobs.atMost(2),
            kept.config(Protocol.EAGER),
            kafka ->
                kafka.forEach(
                    List.of(kept.name, deleted.name), record -> seen.add(record.topic())))) {
      Running.until(() -> seen.size() == 10);
      kept.broker.admin().deleteTopics(deleted.asList).all().get();
      kept.fill(5, 1).awaitAllCommitted();
      member.stop();
    }
    assertThat(seen).hasSize(15);
  }

  /** The key function runs on the polling thread, so it can make the member miss its poll. */
  @ParameterizedTest
  @EnumSource
  void theJobsOfALostPartitionAreCancelledAndAPipeStillSendsEachResultOnce(Protocol protocol)
      throws Exception {
    Topic topic = new Topic(1).fill(20, 0);
    Topic output = new Topic(1);
    Map<String, Object> config = topic.config(protocol);
    config.put("max.poll.interval.ms", 3000);
    AtomicInteger keyCalls = new AtomicInteger();
    Function<Object, Object> key =
        record -> {
          if (keyCalls.incrementAndGet() == 20) {
            assertThatCode(() -> topic.awaitMembers(0)).doesNotThrowAnyException();
          }
          return null;
        };
    CountDownLatch cancelled = new CountDownLatch(1);
    Job<ConsumerRecord<String, String>, List<ProducerRecord<String, String>>, Exception> job =
        record -> {
          if (record.offset() == 10 && cancelled.getCount() > 0) {
            try {
              cancelled.await();
            } finally {
              cancelled.countDown();
            }
          }
          return List.of(new ProducerRecord<>(output.name, record.value()));
        };
    try (Running member =
        new Running(
            Jobs.atMost(4),
            config,
            kafka -> kafka.serialBy(key).pipe(topic.asList, job, Running.STRINGS))) {
      topic.awaitAllCommitted();
      member.stop();
    }
    assertThat(output.read()).containsExactly(topic.values());
  }
}
