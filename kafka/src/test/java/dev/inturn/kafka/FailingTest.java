package dev.inturn.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.inturn.DeadlineExceededException;
import dev.inturn.Jobs;
import dev.inturn.Retry;
import dev.inturn.Sink;
import dev.inturn.StopSignal;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RecordDeserializationException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.serialization.Deserializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Jobs, records and calls that fail. */
class FailingTest {
  private final IOException boom = new IOException("boom");
  private final Observed observed = new Observed();
  private final CountDownLatch gate = new CountDownLatch(1);

  private final Deserializer<String> failingAt40 =
      (topic, bytes) -> {
        String value = new String(bytes, UTF_8);
        if (value.equals("0:40")) {
          throw Failures.<RuntimeException>rethrow(new IOException("garbled"));
        }
        return value;
      };

  private void failAt(long offset, ConsumerRecord<String, String> record) throws IOException {
    if (record.offset() == offset && record.partition() == 0) {
      throw boom;
    }
  }

  @ParameterizedTest
  @EnumSource
  void aFailureWaitsForItsTurnAndIsCommittedUpToItsRecord(Protocol protocol) throws Exception {
    Topic topic = new Topic(2).fill(200, 0);
    Sink<ConsumerRecord<String, String>, Exception> job =
        record -> {
          if (record.value().equals("0:39")) {
            gate.await();
          } else if (record.value().equals("0:40")) {
            gate.countDown();
            throw boom;
          }
          observed.job(record);
        };
    try (Running member = Running.forEach(Jobs.atMost(4), topic, protocol, job)) {
      assertThat(member.thrown()).isSameAs(boom);
    }
    assertThat(boom.getSuppressed())
        .anyMatch(one -> one.getMessage().matches(".* " + topic.name + "-0 .* 40"));
    assertThat(topic.committed().get(0)).isEqualTo(40);
    assertThat(observed.done).containsAll(topic.values(0).subList(0, 40));
    int ofOther = (int) Math.max(0, topic.committed().get(1));
    assertThat(observed.done)
        .filteredOn(value -> value.startsWith("1:"))
        .containsExactlyInAnyOrderElementsOf(topic.values(1).subList(0, ofOther));
  }

  @Test
  void aSinksFailureIsThrownAsItIsAndIsNoDeadLetter() throws Exception {
    Topic topic = new Topic(1).fill(100, 3);
    KafkaJobs<String, String> kafka =
        Running.strings(Jobs.atMost(4), topic.config(Protocol.EAGER)).deadLetters(letter -> {});
    assertThatThrownBy(
            () -> kafka.map(topic.asList, record -> record, record -> failAt(40, record)))
        .isSameAs(boom);
    assertThat(topic.committed()).containsExactly(40L);
  }

  @ParameterizedTest
  @EnumSource
  void aRecordThatCannotBeDeserializedFailsInItsTurn(Protocol protocol) throws Exception {
    Topic topic = new Topic(1).fill(100, 3);
    var kafka =
        KafkaJobs.of(Jobs.atMost(4), topic.config(protocol), new StringDeserializer(), failingAt40);
    assertThatThrownBy(() -> kafka.forEach(topic.asList, observed::job))
        .isInstanceOfSatisfying(
            RecordDeserializationException.class, e -> assertThat(e.offset()).isEqualTo(40))
        .hasRootCauseMessage("garbled");
    assertThat(topic.committed()).containsExactly(40L);
    assertThat(observed.done).containsExactlyInAnyOrderElementsOf(topic.values().subList(0, 40));
  }

  @Test
  void deadLettersComeInTheirTurnAfterTheRetries() throws Exception {
    Topic topic = new Topic(1).fill(100, 3);
    List<String> seen = new ArrayList<>();
    AtomicInteger calls = new AtomicInteger();
    StopSignal stop = StopSignal.withGrace(ofSeconds(60));
    KafkaJobs.of(
            Jobs.atMost(4).retry(Retry.attempts(3)).stopOn(stop),
            topic.config(Protocol.EAGER),
            new StringDeserializer(),
            failingAt40)
        .deadLetters(
            letter ->
                seen.add(
                    new String(letter.record().value(), UTF_8)
                        + " ".repeat(1 + letter.record().headers().toArray().length)
                        + letter.failure().getClass().getSimpleName()))
        .map(
            topic.asList,
            record -> {
              calls.incrementAndGet();
              record.headers().add("of the job", null);
              failAt(20, record);
              return record.value();
            },
            value -> {
              if (seen.add(value) && seen.size() == 100) {
                stop.stop();
              }
            });
    List<String> expected = new ArrayList<>(topic.values());
    expected.set(20, "0:20 IOException");
    expected.set(40, "0:40 RecordDeserializationException");
    assertThat(seen).isEqualTo(expected);
    assertThat(calls).hasValue(100 + 2 - 1);
    assertThat(topic.committed()).containsExactly(100L);
  }

  @Test
  void aDeadLetterThatCannotBeHandledIsNotCommitted() throws Exception {
    Topic topic = new Topic(1).fill(100, 3);
    IOException full = new IOException("full");
    KafkaJobs<String, String> kafka =
        Running.strings(Jobs.atMost(4), topic.config(Protocol.EAGER))
            .deadLetters(
                letter -> {
                  throw full;
                });
    assertThatThrownBy(() -> kafka.forEach(topic.asList, record -> failAt(20, record)))
        .isInstanceOf(KafkaException.class)
        .hasCause(full);
    assertThat(topic.committed()).containsExactly(20L);
  }

  @Test
  void aHandlerForDeadLettersThatBlocksIsInterruptedWhenTheGraceIsOver() throws Exception {
    Topic topic = new Topic(1).fill(30, 3);
    StopSignal stop = StopSignal.withGrace(Duration.ZERO);
    Running.strings(Jobs.atMost(4).stopOn(stop), topic.config(Protocol.EAGER))
        .deadLetters(
            letter -> {
              stop.stop();
              gate.await();
            })
        .forEach(topic.asList, record -> failAt(20, record));
    assertThat(topic.committed()).containsExactly(20L);
  }

  @Test
  void anErrorIsNoDeadLetter() throws Exception {
    Topic topic = new Topic(1).fill(100, 3);
    Error broken = new LinkageError("broken");
    KafkaJobs<String, String> kafka =
        Running.strings(Jobs.atMost(4), topic.config(Protocol.EAGER)).deadLetters(letter -> {});
    assertThatThrownBy(
            () ->
                kafka.forEach(
                    topic.asList,
                    record -> {
                      failAt(10, record);
                      if (record.offset() == 20) {
                        throw broken;
                      }
                    }))
        .isSameAs(broken);
    assertThat(topic.committed()).containsExactly(20L);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aJobThatTheStopOfANestedRunHasLeftOutIsNotCommitted(boolean deadLetters) throws Exception {
    Topic topic = new Topic(1).fill(10, 0);
    StopSignal stop = StopSignal.withGrace(ofSeconds(60));
    Jobs jobs = Jobs.atMost(2).stopOn(stop);
    KafkaJobs<String, String> kafka = Running.strings(jobs, topic.config(Protocol.EAGER));
    (deadLetters ? kafka.deadLetters(letter -> {}) : kafka)
        .forEach(
            topic.asList,
            record -> {
              if (record.offset() == 3) {
                gate.await();
                stop.stop();
                jobs.forEach(List.of(1), one -> {});
              } else if (record.offset() == 9) {
                gate.countDown();
              }
            });
    assertThat(topic.committed()).containsExactly(3L);
  }

  @ParameterizedTest
  @EnumSource
  void anInterruptCancelsTheJobsAndCommitsWhatIsDone(Protocol protocol) throws Exception {
    Topic topic = new Topic(1).fill(100, 1);
    Sink<ConsumerRecord<String, String>, Exception> job =
        record -> observed.job(record, record.offset() == 30 ? gate::await : () -> {});
    try (Running member = Running.forEach(Jobs.atMost(4), topic, protocol, job)) {
      Running.until(() -> topic.committed().equals(List.of(30L)));
      member.thread.interrupt();
      assertThat(member.thrown()).isInstanceOf(InterruptedException.class);
    }
    assertThat(observed.running).hasValue(0);
    topic.awaitMembers(0);
  }

  @Test
  void aDeadlineEndsAnIdleCall() throws Exception {
    Topic topic = new Topic(1);
    KafkaJobs<String, String> kafka =
        Running.strings(Jobs.atMost(4).deadline(ofSeconds(3)), topic.config(Protocol.EAGER));
    assertThatThrownBy(() -> kafka.forEach(topic.asList, observed::job))
        .isInstanceOf(DeadlineExceededException.class)
        .hasNoSuppressedExceptions();
  }

  @Test
  void underFailFastAFailureCancelsTheOtherPartitions() throws Exception {
    Topic topic = new Topic(2).fill(1, 0);
    Sink<ConsumerRecord<String, String>, Exception> job =
        record -> {
          if (record.partition() == 1) {
            observed.job(record, gate::await);
          }
          Running.until(() -> observed.running.get() == 1);
          throw boom;
        };
    try (Running member = Running.forEach(Jobs.atMost(4).failFast(), topic, Protocol.EAGER, job)) {
      assertThat(member.thrown()).isSameAs(boom);
    }
    assertThat(topic.committed()).containsExactly(0L, 0L);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFailureThatLooksLikeACancelOrAStopIsThrownToo(boolean cancel) throws Exception {
    Topic topic = new Topic(1).fill(1, 0);
    StopSignal other = StopSignal.withGrace(Duration.ZERO);
    other.stop();
    Throwable stop =
        catchThrowable(() -> Jobs.atMost(1).stopOn(other).forEach(List.of(1), one -> {}));
    Exception thrown = cancel ? new CancellationException() : new IOException(stop);
    Jobs jobs = cancel ? Jobs.atMost(2).failFast() : Jobs.atMost(2);
    assertThatThrownBy(
            () ->
                Running.strings(jobs, topic.config(Protocol.EAGER))
                    .forEach(
                        topic.asList,
                        record -> {
                          throw thrown;
                        }))
        .isSameAs(thrown);
  }

  @Test
  void aMissingTopicIsNamedAndNotCreated() throws Exception {
    Topic topic = new Topic(1);
    KafkaJobs<String, String> kafka = Running.strings(Jobs.atMost(4), topic.config(Protocol.EAGER));
    assertThatThrownBy(() -> kafka.forEach(List.of(topic.name, "mistyped"), observed::job))
        .isInstanceOf(UnknownTopicOrPartitionException.class)
        .hasMessageContaining("the topic mistyped does not exist");
    assertThat(topic.broker.admin().listTopics().names().get()).doesNotContain("mistyped");
  }
}
