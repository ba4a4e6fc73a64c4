package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.NANOSECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Audit.Caller;
import dev.inturn.engine.limit.Permits;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Semaphore;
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
    awaitAlarms(48);
    assertThat(calls).hasValue(48);
    clock.advance(ofSeconds(1));
    assertThat(caller.result()).isEqualTo(range(600));
    assertThat(calls).hasValue(648);
  }

  @Test
  void aFailedJobKeepsItsSlotForItsOwnBackOffAndNoLonger() throws Exception {
    Retry thrice = Retry.attempts(3).backoff(ofSeconds(1), ofSeconds(60)).jitter(0);
    Queue<String> log = new ConcurrentLinkedQueue<>();
    Job<Integer, Integer, IOException> job =
        i -> {
          log.add(i + "@" + NANOSECONDS.toSeconds(clock.nanoTime()));
          if (i < 3) {
            throw new IOException("bad input");
          }
          return i;
        };
    Caller<?> caller = Audit.call(atMost(1).retry(thrice).map(range(4), job).outcomes()::toList);
    awaitAlarms(3);
    clock.advance(ofSeconds(1));
    for (int calls : List.of(4, 6, 8)) {
      Audit.until(() -> log.size() == calls && clock.alarms() == 1);
      clock.advance(ofSeconds(2));
    }

    caller.result();
    assertThat(log)
        .containsExactly("0@0", "1@0", "2@0", "0@1", "0@3", "1@3", "1@5", "2@5", "2@7", "3@7");
  }

  /** The service has room for one call, and that slot goes on succeeding. */
  @Test
  void aSlotThatIsOneTooManyRestsLongerEachTime() throws Exception {
    Semaphore room = new Semaphore(1);
    Semaphore replies = new Semaphore(0);
    Semaphore admitted = new Semaphore(0);
    AtomicInteger refusals = new AtomicInteger();
    Action<IOException> call =
        () -> {
          if (!room.tryAcquire()) {
            refusals.incrementAndGet();
            throw new IOException("full");
          }
          admitted.release();
          replies.acquire();
          room.release();
        };
    try (TaskGroup<IOException> group =
        atMost(2).retry(RETRY.delayFrom(e -> ofMillis(1))).group()) {
      for (int i = 0; i < 60; i++) {
        group.fork(call);
        admitted.acquire(i == 0 ? 1 : 0);
      }
      awaitAlarms(3);
      List<Long> rests = new ArrayList<>();
      for (int refused : List.of(4, 5, 6, 7)) {
        for (int success = 0; success < 5; success++) {
          replies.release();
          admitted.acquire();
        }
        long began = clock.nanoTime();
        clock.advance(ofMillis(1));
        if (refused > 4) {
          clock.moveTo(clock.nextAlarm());
        }
        Audit.until(() -> refusals.get() == refused && clock.alarms() == 1);
        rests.add(NANOSECONDS.toMillis(clock.nanoTime() - began));
      }

      assertThat(rests).containsExactly(1L, 2000L, 4000L, 8000L);
      group.cancel();
    }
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
    for (String none : List.of("0", "-5")) {
      assertThat(retry.jitter(0).rule().delayAfter(3, new IOException(none)))
          .isEqualTo(ofSeconds(4).toNanos());
    }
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
