package dev.inturn.kafka;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Job;
import dev.inturn.Jobs;
import dev.inturn.broker.LocalBroker;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;

/** A broker of its own that goes away. */
class OutageTest {
  private final Jobs jobs = Jobs.atMost(4);

  @Test
  void anUnreachableBrokerIsNamedAndAStopStillReturns() throws Exception {
    try (LocalBroker broker = LocalBroker.start()) {
      List<Running> members = new ArrayList<>();
      CountDownLatch gate = new CountDownLatch(1);
      CountDownLatch atWork = new CountDownLatch(2 * Protocol.values().length);
      for (Protocol protocol : Protocol.values()) {
        Topic consumed = new Topic(broker, 1).fill(1, 1);
        Topic piped = new Topic(broker, 1).fill(1, 1);
        Job<Object, List<ProducerRecord<String, String>>, Exception> job =
            record -> {
              atWork.countDown();
              gate.await();
              return List.of(new ProducerRecord<>(consumed.name, "result"));
            };
        members.add(Running.forEach(jobs, consumed, protocol, job::apply));
        members.add(
            new Running(
                jobs,
                piped.config(protocol),
                kafka -> kafka.pipe(piped.asList, job, Running.STRINGS)));
      }
      atWork.await();
      broker.kill();
      gate.countDown();
      Map<String, Object> config = Protocol.EAGER.config(broker.address(), "late");
      members.add(new Running(jobs, config, kafka -> kafka.forEach(List.of("any"), record -> {})));
      members.forEach(member -> member.signal.stop());

      Map<String, Object> impatient = new HashMap<>(config);
      impatient.put("default.api.timeout.ms", 500);
      assertThatThrownBy(
              () -> Running.strings(jobs, impatient).forEach(List.of("any"), record -> {}))
          .isInstanceOf(org.apache.kafka.common.errors.TimeoutException.class)
          .hasMessageContaining("no broker at " + broker.address());
      for (Running member : members) {
        member.stop();
      }
    }
  }
}
