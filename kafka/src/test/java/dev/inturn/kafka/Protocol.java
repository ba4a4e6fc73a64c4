package dev.inturn.kafka;

import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.CooperativeStickyAssignor;
import org.apache.kafka.clients.consumer.RangeAssignor;

/** The ways in which a group hands partitions over. */
enum Protocol {
  EAGER,
  COOPERATIVE,
  CONSUMER;

  Map<String, Object> config(String servers, String group) {
    Map<String, Object> config = new HashMap<>();
    config.put("bootstrap.servers", servers);
    config.put("group.id", group);
    config.put("auto.offset.reset", "earliest");
    config.put("auto.commit.interval.ms", 100);
    if (this == CONSUMER) {
      config.put("group.protocol", "consumer");
    } else {
      config.put("session.timeout.ms", 10_000);
      config.put("heartbeat.interval.ms", 300);
      config.put(
          "partition.assignment.strategy",
          (this == EAGER ? RangeAssignor.class : CooperativeStickyAssignor.class).getName());
    }
    return config;
  }
}
