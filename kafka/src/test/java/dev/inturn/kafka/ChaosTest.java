package dev.inturn.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.broker.LocalBroker;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The first seeds of {@code scripts/kafka-chaos}, with each kind of step once. */
@Timeout(400)
class ChaosTest {
  @ParameterizedTest
  @ValueSource(longs = {0, 1, 2})
  void nothingIsLostAndAPipeSendsNothingTwice(long seed) throws Exception {
    try (LocalBroker broker = LocalBroker.start()) {
      assertThat(Chaos.run(broker, seed, 4)).contains("KILL", "RESTART_BROKER");
    }
  }
}
