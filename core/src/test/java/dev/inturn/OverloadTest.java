package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Audit.Caller;
import dev.inturn.engine.limit.Permits;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** How retries and limiters spare a service in trouble, on a clock that the test moves. */
final class OverloadTest {
  private static final Retry RETRY =
      Retry.attempts(9).backoff(ofSeconds(1), ofSeconds(60)).jitter(0);

  @RegisterExtension final Audit audit = new Audit();
  private final FakeClock clock = new FakeClock();
  private final AtomicInteger calls = new AtomicInteger();

  private Jobs atMost(int n) {
    return audit.watch(Jobs.atMost(n)).clock(clock);
  }

  private void awaitAlarms(int count) {
    Audit.until(() -> clock.alarms() == count);
  }

  private Job<Integer, Integer, IOException> downForSeconds(long seconds) {
    return i -> {
      calls.incrementAndGet();
      if (clock.nanoTime() < ofSeconds(seconds).toNanos()) {
        throw new IOException("down");
      }
      return i;
    };
  }

  @Test
  void anOutageDrawsThreeCallsPerSlot() throws Exception {
    Caller<List<Integer>> caller =
        Audit.call(atMost(16).retry(RETRY).map(range(600), downForSeconds(1))::toList);
    awaitAlarms(48 + 16);
    assertThat(calls).hasValue(48);
    clock.advance(ofSeconds(1));
    assertThat(caller.result()).isEqualTo(range(600));
    assertThat(calls).hasValue(648);
  }

  @Test
  void aRestGrowsWhileTheOutageLasts() throws Exception {
    Caller<List<Integer>> caller =
        Audit.call(atMost(1).retry(RETRY).map(range(9), downForSeconds(7))::toList);
    awaitAlarms(3 + 1);
    clock.advance(ofSeconds(1));
    Audit.until(() -> calls.get() == 4 && clock.alarms() == 2);
    clock.advance(ofSeconds(1));
    assertThat(clock.alarms()).isEqualTo(2);
    clock.advance(ofSeconds(5));
    assertThat(caller.result()).isEqualTo(range(9));
    assertThat(calls).hasValue(4 + 9);
  }

  @Test
  void inputsThatAlwaysFailHoldUpNoOthers() throws Exception {
    Job<Integer, Integer, IOException> job =
        i -> {
          if (i % 10 < 2) {
            throw new IOException("bad input");
          }
          return calls.incrementAndGet();
        };
    Retry twice = Retry.attempts(2).backoff(ofSeconds(1), ofSeconds(1));
    Caller<?> caller = Audit.call(atMost(1).retry(twice).map(range(30), job).outcomes()::toList);
    Audit.until(() -> calls.get() == 24);
    clock.advance(ofSeconds(1));
    caller.result();
  }

  @Test
  void anAskedDelayIsNeitherCappedNorJittered() {
    Retry retry =
        RETRY
            .jitter(1)
            .delayFrom(
                e -> e.getMessage() == null ? null : ofSeconds(Long.parseLong(e.getMessage())));
    assertThat(retry.rule().delayAfter(1, new IOException("90")))
        .isEqualTo(ofSeconds(90).toNanos());
    assertThat(retry.rule().delayAfter(1, new IOException("-5"))).isZero();
    assertThat(retry.rule().delayAfter(9, new IOException("90"))).isNegative();
    assertThat(retry.jitter(0).rule().delayAfter(2, new IOException()))
        .isEqualTo(ofSeconds(2).toNanos());
  }

  @Test
  void anAskedDelayHoldsNoSlot() throws Exception {
    Job<Integer, Integer, IOException> job =
        i -> i == 0 ? downForSeconds(90).apply(i) : calls.incrementAndGet();
    Retry retry = Retry.attempts(2).delayFrom(e -> ofSeconds(90));
    Caller<List<Integer>> caller = Audit.call(atMost(1).retry(retry).map(range(3), job)::toList);
    Audit.until(() -> calls.get() == 3);
    clock.advance(ofSeconds(90));
    assertThat(caller.result()).containsExactly(0, 2, 3);
  }

  @Test
  void aShorterPauseLeavesALongerOneInForce() {
    Limiter limiter = new Limiter(new Permits(2, clock));
    limiter.pause(ofNanos(5));
    limiter.pause(ofNanos(9));
    limiter.pause(ofNanos(1));
    clock.advance(ofNanos(8));
    assertThat(limiter.availablePermits()).isZero();
    clock.advance(ofNanos(1));
    limiter.pause(ofNanos(-1));
    assertThat(limiter.availablePermits()).isEqualTo(2);
  }

  @Test
  void anAdaptiveLimitRisesWhileItIsUsedAndFallsOnARefusal() throws Exception {
    Limiter limiter = Limiter.adaptive(1, 8, e -> e instanceof IOException);
    Jobs jobs = atMost(1).limiter(limiter);
    jobs.forEach(range(100), i -> {});
    assertThat(limiter.permits()).as("one job at a time shows no more than this").isEqualTo(2);
    limiter.resize(8);
    assertThatThrownBy(() -> jobs.forEach(range(1), i -> Integer.parseInt("x")))
        .isInstanceOf(NumberFormatException.class);
    assertThat(limiter.permits()).isEqualTo(8);
    assertThatThrownBy(jobs.map(range(1), downForSeconds(1))::toList).hasMessage("down");
    assertThat(limiter.permits()).isEqualTo(4);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> limiter.resize(9))
        .withMessageContaining("1 to 8");
  }

  @Test
  void aTimeOutCountsAsOverload() throws Exception {
    Limiter limiter = Limiter.adaptive(1, 8, e -> false);
    limiter.resize(8);
    Gate gate = new Gate();
    Jobs jobs = atMost(1).limiter(limiter).timeout(ofSeconds(1));
    Caller<?> caller =
        Audit.call(jobs.map(range(1), (Integer i) -> gate.pass(i)).outcomes()::toList);
    gate.awaitArrivals(1);
    clock.advance(ofSeconds(1));
    caller.result();
    assertThat(limiter.permits()).isEqualTo(4);
  }
}
