package dev.inturn.examples;

import dev.inturn.Jobs;
import dev.inturn.StopSignal;
import dev.inturn.broker.LocalBroker;
import dev.inturn.kafka.KafkaJobs;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.IntegerDeserializer;
import org.apache.kafka.common.serialization.IntegerSerializer;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/**
 * Starts a Kafka broker on loopback, and ships 60 orders of six customers, each in 100 ms. It is
 * stopped half way and started again, and still ships each order once.
 */
public final class KafkaOrders {
  private static final int ORDERS = 60;

  private KafkaOrders() {}

  public static void main(String[] args) throws Exception {
    try (LocalBroker broker = LocalBroker.start()) {
      placeOrders(broker);
      Map<String, Object> config =
          Map.of(
              "bootstrap.servers",
              broker.address(),
              "group.id",
              "shipping",
              "auto.offset.reset",
              "earliest");
      shipUntil(ORDERS / 2, config);
      System.err.println("stopped at offset " + broker.committed("shipping", "orders", 1).get(0));
      shipUntil(ORDERS - 1, config);
    }
  }

  /** A service would use {@code StopSignal.onShutdown}, and run until it is told to end. */
  private static void shipUntil(int lastOrder, Map<String, Object> config)
      throws InterruptedException {
    try (StopSignal stop = StopSignal.withGrace(Duration.ofSeconds(20))) {
      KafkaJobs.of(
              Jobs.atMost(16).stopOn(stop),
              config,
              new StringDeserializer(),
              new IntegerDeserializer())
          .map(
              List.of("orders"),
              KafkaOrders::ship,
              order -> {
                System.out.println("shipped order " + order);
                if (order == lastOrder) {
                  stop.stop();
                }
              });
    }
  }

  /** The orders of one customer never run at once, because the customer is the key. */
  private static int ship(ConsumerRecord<String, Integer> order) throws InterruptedException {
    Thread.sleep(100);
    return order.value();
  }

  private static void placeOrders(LocalBroker broker) throws Exception {
    broker.createTopic("orders", 1);
    try (Producer<String, Integer> producer =
        new KafkaProducer<>(
            Map.of("bootstrap.servers", broker.address()),
            new StringSerializer(),
            new IntegerSerializer())) {
      for (int order = 0; order < ORDERS; order++) {
        producer.send(new ProducerRecord<>("orders", "customer" + order % 6, order)).get();
      }
    }
  }
}
