package dev.inturn.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Job;
import dev.inturn.Jobs;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.InvalidTopicException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.junit.jupiter.api.Test;

/** What a pipe sends when a job, a result or a transaction fails. */
class PipeTest {
  private final Topic topic = new Topic(1).fill(300, 5);
  private final Topic output = new Topic(1);
  private final KafkaJobs<String, String> kafka =
      Running.strings(Jobs.atMost(4), topic.config(Protocol.EAGER));

  PipeTest() throws Exception {}

  private List<ProducerRecord<String, Object>> copyOf(
      ConsumerRecord<String, String> record, Object at40) {
    return List.of(
        new ProducerRecord<>(output.name, record.offset() == 40 ? at40 : record.value()));
  }

  private void assertSentUpTo40() throws Exception {
    assertThat(output.read()).containsExactly(topic.values().subList(0, 40));
    assertThat(topic.committed()).containsExactly(40L);
  }

  @Test
  void aResultThatCannotBeSerializedFailsInItsTurn() throws Exception {
    assertThatThrownBy(() -> kafka.pipe(topic.asList, record -> copyOf(record, 7), Running.STRINGS))
        .isInstanceOf(ClassCastException.class);
    assertSentUpTo40();
  }

  @Test
  void aResultThatIsTooLargeFailsInItsTurn() throws Exception {
    String huge = "x".repeat((1 << 20) - 20);
    assertThatThrownBy(
            () -> kafka.pipe(topic.asList, record -> copyOf(record, huge), Running.STRINGS))
        .isInstanceOf(RecordTooLargeException.class)
        .hasMessageContaining("max.request.size");
    assertSentUpTo40();
  }

  @Test
  void aTopicThatRefusesAResultEndsTheCallAndLosesNothing() throws Exception {
    assertThatThrownBy(
            () ->
                kafka.pipe(
                    topic.asList,
                    record ->
                        record.offset() == 40
                            ? List.of(new ProducerRecord<>("no such name", ""))
                            : copyOf(record, ""),
                    Running.STRINGS))
        .isInstanceOf(InvalidTopicException.class);
    int committed = (int) Math.max(0, topic.committed().get(0));
    assertThat(committed).isLessThanOrEqualTo(40);
    assertThat(output.read()).containsExactly(topic.values().subList(0, committed));
  }

  @Test
  void aResultThatNeverGetsThroughEndsTheCallThoughOtherPartitionsCommit() throws Exception {
    Topic two = new Topic(2).fill(20_000, 0);
    Map<String, Object> producerConfig = new HashMap<>(Running.STRINGS);
    producerConfig.putAll(
        Map.of("max.block.ms", 2000, "request.timeout.ms", 4000, "delivery.timeout.ms", 5000));
    Job<ConsumerRecord<String, String>, List<ProducerRecord<String, String>>, Exception> job =
        record -> {
          Thread.sleep(50);
          return List.of(
              new ProducerRecord<>(output.name, 7 * record.partition(), null, record.value()));
        };
    KafkaJobs<String, String> both = Running.strings(Jobs.atMost(4), two.config(Protocol.EAGER));
    assertThatThrownBy(() -> both.pipe(two.asList, job, producerConfig))
        .isInstanceOf(KafkaException.class);
    assertThat(two.committed().get(1)).isLessThan(1);
  }

  @Test
  void aTransactionThatFailsIsSentAgainAndNoJobRunsTwice() throws Exception {
    Observed observed = new Observed();
    Map<String, Object> producerConfig = new HashMap<>(Running.STRINGS);
    producerConfig.put("transactional.id", topic.name);
    Job<ConsumerRecord<String, String>, List<ProducerRecord<String, String>>, Exception> job =
        record -> {
          observed.job(record);
          ProducerRecord<String, String> copy = new ProducerRecord<>(output.name, record.value());
          return Collections.nCopies(Topic.number(record) % 3, copy);
        };
    try (Running member =
        new Running(
            Jobs.atMost(4),
            topic.config(Protocol.EAGER),
            same -> same.pipe(topic.asList, job, producerConfig))) {
      topic.awaitAllCommitted();
      topic.broker.admin().fenceProducers(topic.asList).all().get();
      topic.fill(300, 5).awaitAllCommitted();
      member.stop();
    }
    observed.assertEachOnceAndKeysInOrder(topic);
    assertThat(output.read())
        .containsExactly(
            IntStream.range(0, 600)
                .boxed()
                .flatMap(i -> Collections.nCopies(i % 3, "0:" + i).stream())
                .toList());
  }
}
