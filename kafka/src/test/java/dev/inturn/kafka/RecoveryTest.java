package dev.inturn.kafka;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

class RecoveryTest {
  private int waitsBegun;
  private final Recovery<String> recovery =
      new Recovery<>(
          () -> {
            waitsBegun++;
            return new Countdown(Duration.ofDays(1));
          });

  private void fail(String partition) {
    assertThat(recovery.isHopelessAfterFailure()).isFalse();
    recovery.failed(Map.of(partition, 10L), 100);
  }

  @Test
  void aFailureAfterThePatienceIsHopeless() {
    assertThat(new Recovery<>(() -> new Countdown(Duration.ZERO)).isHopelessAfterFailure())
        .isTrue();
  }

  @Test
  void aTransactionShrinksAfterAFailureAndGrowsAfterASuccess() {
    fail("a");
    assertThat(recovery.mostRecords()).isEqualTo(25);
    recovery.committed(Set.of("a"), (partition, offset) -> false);
    assertThat(recovery.mostRecords()).isEqualTo(50);
    recovery.failed(Map.of("a", 10L), 1);
    assertThat(recovery.mostRecords()).isOne();
  }

  @Test
  void onlyProgressOfThePartitionThatFailedRenewsThePatience() {
    fail("a");
    recovery.committed(Set.of("b"), (partition, offset) -> false);
    fail("a");
    assertThat(waitsBegun).isOne();
    recovery.committed(Set.of("a"), (partition, offset) -> false);
    fail("a");
    assertThat(waitsBegun).isEqualTo(2);
  }

  @Test
  void aPartitionThatIsGoneOwesNothing() {
    fail("a");
    recovery.committed(Set.of("b"), (partition, offset) -> partition.equals("a"));
    fail("b");
    recovery.nothingIsLeft();
    fail("b");
    assertThat(waitsBegun).isEqualTo(3);
  }
}
