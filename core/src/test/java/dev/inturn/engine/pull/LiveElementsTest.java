package dev.inturn.engine.pull;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LiveElementsTest {
  private final LiveElements<Integer> queue = new LiveElements<>();

  @ParameterizedTest
  @ValueSource(ints = {1, 14, 15, 16, 700})
  void elementsAndTheirWeightsComeOutAsTheyWentIn(int atOnce) {
    for (int from = 0; from < 2000; from += atOnce) {
      Elements<Integer> given = new Elements<>(0);
      for (int i = from; i < from + atOnce; i++) {
        Integer value = i % 5 == 0 ? null : i;
        given.add(value, i % 3);
        queue.add(value, i % 3);
      }
      Elements<Integer> taken = queue.take();
      assertThat(taken.values).isEqualTo(given.values);
      assertThat(taken.weights).isEqualTo(given.weights);
      assertThat(queue.take()).isNull();
    }
  }

  @Test
  void whatWasTakenCountsUntilItIsDelivered() {
    queue.add(1, 0);
    queue.take();
    queue.add(2, 0);
    assertThat(queue.undelivered()).isEqualTo(2);
    queue.delivered();
    assertThat(queue.undelivered()).isEqualTo(1);
  }

  @Test
  void whatIsLeftIsDiscardedWithoutItsWeight() {
    List<Integer> discarded = new ArrayList<>();
    IntStream.range(0, 40).forEach(i -> queue.add(i, i));
    queue.discardAll(discarded::add);
    assertThat(discarded).isEqualTo(IntStream.range(0, 40).boxed().toList());
  }

  @Test
  void aConsumerThatHasAskedIsWokenOnce() {
    assertThat(queue.isEmpty(false)).isTrue();
    assertThat(queue.mustWakeConsumer()).isFalse();
    assertThat(queue.isEmpty(true)).isTrue();
    queue.add(1, 0);
    assertThat(queue.mustWakeConsumer()).isTrue();
    assertThat(queue.mustWakeConsumer()).isFalse();
    assertThat(queue.isEmpty(false)).isFalse();
  }
}
