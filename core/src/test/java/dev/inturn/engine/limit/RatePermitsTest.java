package dev.inturn.engine.limit;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.FakeClock;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.junit.jupiter.api.Test;

final class RatePermitsTest {
  private static final int PERIOD = 1 << 20;

  private final FakeClock clock = new FakeClock();

  /** One start in each nanosecond is far more than the rate remembers one by one. */
  @Test
  void startsThatAreMergedFallFreeNoSoonerAndAtMostAThousandthLater() {
    RatePermits rate = new RatePermits(2_000_000_000, PERIOD, clock);
    PermitSet three = PermitSet.NONE.with(rate, 3);
    for (int time = 0; time < 2 * PERIOD; time++) {
      clock.moveTo(time);
      assertThat(three.tryTake()).isTrue();
      three.start(false);
      if (time % 997 == 0) {
        long inPeriod = 3L * Math.min(time + 1, PERIOD);
        assertThat(rate.used.get()).isBetween(inPeriod, inPeriod + 3 * PERIOD / 1024 + 3);
      }
    }
    assertThat(rate)
        .extracting("recent")
        .asInstanceOf(InstanceOfAssertFactories.COLLECTION)
        .hasSizeLessThan(2100);
  }
}
