package dev.inturn.kafka;

import static java.time.Duration.ofMillis;

import dev.inturn.broker.LocalBroker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.GroupState;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/**
 * A new topic, and a group of the same name. A record's value is its partition and its number
 * there.
 */
final class Topic {
  private static final AtomicInteger NUMBERS = new AtomicInteger();
  private static LocalBroker shared;

  final LocalBroker broker;
  final String name = "topic" + NUMBERS.incrementAndGet();
  final List<String> asList = List.of(name);
  final int partitions;
  private final int[] sent;

  Topic(LocalBroker broker, int partitions) throws Exception {
    this.broker = broker;
    this.partitions = partitions;
    sent = new int[partitions];
    broker.createTopic(name, partitions);
  }

  /** On the broker of all tests that leave theirs running. */
  Topic(int partitions) throws Exception {
    this(sharedBroker(), partitions);
  }

  private static synchronized LocalBroker sharedBroker() throws Exception {
    if (shared == null) {
      shared = LocalBroker.start();
      Runtime.getRuntime()
          .addShutdownHook(
              new Thread(
                  new FutureTask<>(
                      () -> {
                        shared.close();
                        return null;
                      })));
    }
    return shared;
  }

  static int number(ConsumerRecord<String, String> record) {
    return Integer.parseInt(record.value().substring(record.value().indexOf(':') + 1));
  }

  /** Adds this many records to each partition, with so many keys. Without keys if that is 0. */
  Topic fill(int count, int keys) throws Exception {
    try (Producer<String, String> producer = producer(Map.of())) {
      List<Future<?>> all = new ArrayList<>();
      for (int i = 0; i < count * partitions; i++) {
        all.add(producer.send(next(i % partitions, keys)));
      }
      for (Future<?> one : all) {
        one.get();
      }
    }
    return this;
  }

  ProducerRecord<String, String> next(int partition, int keys) {
    int number = sent[partition]++;
    return new ProducerRecord<>(
        name, partition, keys == 0 ? null : "key" + number % keys, partition + ":" + number);
  }

  Producer<String, String> producer(Map<String, Object> more) {
    Map<String, Object> config = new HashMap<>(more);
    config.put("bootstrap.servers", broker.address());
    return new KafkaProducer<>(config, new StringSerializer(), new StringSerializer());
  }

  /** Returns the values of one partition, in order. */
  List<String> values(int partition) {
    return IntStream.range(0, sent[partition]).mapToObj(i -> partition + ":" + i).toList();
  }

  List<String> values() {
    return IntStream.range(0, partitions).boxed().flatMap(i -> values(i).stream()).toList();
  }

  Map<String, Object> config(Protocol protocol) {
    return protocol.config(broker.address(), name);
  }

  List<Long> committed() throws Exception {
    return broker.committed(name, name, partitions);
  }

  void awaitAllCommitted() throws Exception {
    List<Long> ends = broker.endOffsets(name, partitions);
    Running.until(() -> committed().equals(ends));
  }

  /** Waits until the group has so many members, and each has a partition. */
  void awaitMembers(int count) throws Exception {
    Running.until(
        () -> {
          try {
            var group = broker.admin().describeConsumerGroups(asList).all().get().get(name);
            return group.groupState() == (count == 0 ? GroupState.EMPTY : GroupState.STABLE)
                && group.members().size() == count
                && group.members().stream()
                    .noneMatch(one -> one.assignment().topicPartitions().isEmpty());
          } catch (ExecutionException noGroupYet) {
            return false;
          }
        });
  }

  /** Returns the values that a reader of committed transactions finds in each partition. */
  List<List<String>> read() throws Exception {
    Map<String, Object> config =
        Map.of(
            "bootstrap.servers",
            broker.address(),
            "isolation.level",
            "read_committed",
            "fetch.max.wait.ms",
            50);
    List<Long> ends = broker.endOffsets(name, partitions);
    List<List<String>> all = new ArrayList<>();
    try (var consumer =
        new KafkaConsumer<>(config, new StringDeserializer(), new StringDeserializer())) {
      for (int i = 0; i < partitions; i++) {
        TopicPartition partition = new TopicPartition(name, i);
        consumer.assign(List.of(partition));
        consumer.seek(partition, 0);
        List<String> values = new ArrayList<>();
        while (consumer.position(partition) < ends.get(i)) {
          consumer.poll(ofMillis(100)).forEach(record -> values.add(record.value()));
        }
        all.add(values);
      }
    }
    return all;
  }
}
