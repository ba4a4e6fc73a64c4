package dev.inturn.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.Action;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.apache.kafka.clients.consumer.ConsumerRecord;

/** What the jobs of all members of a group have done. */
final class Observed {
  final Queue<String> done = new ConcurrentLinkedQueue<>();
  final AtomicInteger running = new AtomicInteger();
  private final Set<String> keysInUse = ConcurrentHashMap.newKeySet();
  private final Map<String, Integer> lastOfKey = new ConcurrentHashMap<>();
  private final Queue<String> faults = new ConcurrentLinkedQueue<>();

  void job(ConsumerRecord<String, String> record) throws Exception {
    job(record, () -> {});
  }

  void job(ConsumerRecord<String, String> record, Action<Exception> body) throws Exception {
    String key = record.partition() + (record.key() == null ? record.value() : record.key());
    Integer last = lastOfKey.put(key, Topic.number(record));
    if (!keysInUse.add(key) || (last != null && last >= Topic.number(record))) {
      faults.add(record.value() + " ran beside or after " + last);
    }
    running.incrementAndGet();
    try {
      body.run();
      done.add(record.value());
    } finally {
      running.decrementAndGet();
      keysInUse.remove(key);
    }
  }

  void assertEachOnceAndKeysInOrder(Topic topic) {
    assertThat(faults).isEmpty();
    assertThat(done.stream().sorted().toList())
        .isEqualTo(topic.values().stream().sorted().toList());
  }
}
