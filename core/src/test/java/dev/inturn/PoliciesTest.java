package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Audit.Caller;
import dev.inturn.engine.limit.RatePermits;
import dev.inturn.io.OrderedBytes;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Limiters, time-outs, deadlines and retries, on a clock that the test moves. */
final class PoliciesTest {
  @RegisterExtension final Audit audit = new Audit();
  private final FakeClock clock = new FakeClock();
  private final Jobs jobs = audit.watch(Jobs.atMost(4)).clock(clock);
  private final Gate gate = new Gate();
  private final Queue<Object> log = new ConcurrentLinkedQueue<>();
  private final IOException boom = new IOException("boom");

  private Caller<Object> start(
      EntryPoint entry, Jobs settings, Job<Integer, Object, Exception> job) {
    return Audit.call(
        () -> {
          entry.run(settings, 1, job, log::add);
          return "done";
        });
  }

  @Test
  void aLimiterCanBeResizedInUse() throws Exception {
    Limiter limiter = audit.limiter(1);
    Caller<List<Integer>> caller =
        Audit.call(() -> jobs.limiter(limiter).map(range(4), (Integer i) -> gate.pass(i)).toList());
    gate.awaitArrivals(1);
    assertThat(limiter.availablePermits()).isZero();
    limiter.resize(3);
    gate.awaitArrivals(2);
    limiter.resize(1);
    gate.open();
    assertThat(caller.result()).isEqualTo(range(4));
  }

  @Test
  void aShortRunGetsItsTurnBesideAnEndlessOne() throws Exception {
    Jobs shared = jobs.limiter(audit.limiter(1));
    try (TaskGroup<IOException> endless = shared.group()) {
      endless.fork(
          new Action<IOException>() {
            @Override
            public void run() throws IOException, InterruptedException {
              endless.fork(this);
            }
          });
      assertThat(shared.map(range(20), i -> i).toList()).isEqualTo(range(20));
      endless.cancel();
    }
  }

  @Test
  void aPermitComesBackBeforeDelivery() throws Exception {
    Limiter limiter = audit.limiter(1);
    jobs.limiter(limiter).map(range(1), i -> i).forEach(i -> log.add(limiter.availablePermits()));
    assertThat(log).containsExactly(1);
  }

  @Test
  void aJobLendsItsPermitToAGroupAndToABarrier() throws Exception {
    Jobs shared = jobs.window(1).limiter(audit.limiter(1));
    Job<Integer, Integer, Exception> job =
        i -> {
          try (Sequencer<Exception> sequencer = shared.sequencer();
              TaskGroup<Exception> group = shared.group()) {
            sequencer.submit(() -> i, log::add);
            sequencer.barrier().get();
            sequencer.join();
            Subtask<Integer> inner = group.fork(() -> i);
            group.join();
            return inner.get();
          }
        };
    assertThat(shared.map(range(3), job).toList()).isEqualTo(range(3));
  }

  @Test
  void aRateAllowsSoManyStartsInAnyPeriod() throws Exception {
    Limiter rate = new Limiter(new RatePermits(2, 1000, clock));
    Job<Integer, Long, RuntimeException> job =
        i -> {
          long now = clock.nanoTime();
          log.add(i);
          return now;
        };
    Caller<List<Long>> caller = Audit.call(() -> jobs.limiter(rate).map(range(5), job).toList());
    for (int started : new int[] {2, 4}) {
      Audit.until(() -> log.size() == started);
      clock.advance(Duration.ofNanos(1000));
    }
    assertThat(caller.result()).containsExactly(0L, 0L, 1000L, 1000L, 2000L);
  }

  @ParameterizedTest
  @EnumSource
  void eachAttemptHasItsOwnTimeout(EntryPoint entry) throws Exception {
    Caller<Object> caller =
        start(entry, jobs.timeout(ofSeconds(5)).retry(Retry.attempts(2)), i -> gate.pass(i));
    for (int attempt = 0; attempt < 2; attempt++) {
      gate.awaitArrivals(1);
      clock.advance(ofSeconds(4));
      assertThat(gate.interrupts()).isEqualTo(attempt);
      clock.advance(ofSeconds(1));
    }
    assertThat(caller.failure()).isInstanceOf(JobTimeoutException.class);
  }

  @Test
  void waitingToStartDoesNotCountAndALateResultIsDiscarded() throws Exception {
    Job<Integer, Integer, RuntimeException> job =
        i -> {
          try {
            return i == 0 ? gate.pass(i) : i;
          } catch (InterruptedException e) {
            return -1;
          }
        };
    Jobs limited = jobs.limiter(audit.limiter(1)).timeout(ofSeconds(1));
    Caller<List<Outcome<Integer, Integer>>> caller =
        Audit.call(() -> limited.map(range(2), job).onDiscard(log::add).outcomes().toList());
    gate.awaitArrivals(1);
    clock.advance(ofSeconds(9));
    assertThat(caller.result().get(0)).isInstanceOf(Outcome.Failure.class);
    assertThat(caller.result().get(0).duration()).isEqualTo(ofSeconds(9));
    assertThat(caller.result().get(1)).isInstanceOf(Outcome.Success.class);
    assertThat(log).containsExactly(-1);
    assertThat(clock.alarms()).isZero();
  }

  @Test
  void aTimeoutCancelsAFuture() throws Exception {
    CompletableFuture<Integer> never = new CompletableFuture<>();
    Caller<List<Integer>> caller =
        Audit.call(() -> jobs.timeout(ofSeconds(1)).mapAsync(range(1), i -> never).toList());
    clock.advance(ofSeconds(1));
    assertThat(caller.failure()).isInstanceOf(JobTimeoutException.class);
    assertThat(never).isCancelled();
  }

  @Test
  void timeoutsAndDeadlinesFireWhileEveryCoreIsBusy() {
    int cores = Runtime.getRuntime().availableProcessors();
    Sink<Integer, RuntimeException> spin =
        i -> {
          while (!Thread.currentThread().isInterrupted()) {
            Thread.onSpinWait();
          }
        };
    Jobs busy = audit.watch(Jobs.atMost(cores * 2));
    assertThatThrownBy(() -> busy.timeout(ofMillis(20)).forEach(range(cores * 2), spin))
        .isInstanceOf(JobTimeoutException.class);
    assertThatThrownBy(() -> busy.deadline(ofMillis(20)).forEach(range(cores * 2), spin))
        .isInstanceOf(DeadlineExceededException.class);
  }

  @ParameterizedTest
  @EnumSource
  void aDeadlineEndsEvenARunThatKeepsGoing(EntryPoint entry) throws Exception {
    Caller<Object> caller =
        start(entry, jobs.keepGoing().deadline(ofSeconds(3)), i -> gate.pass(i));
    gate.awaitArrivals(1);
    clock.advance(ofSeconds(3));
    assertThat(caller.failure()).isInstanceOf(DeadlineExceededException.class);
    assertThat(gate.interrupts()).isEqualTo(1);
  }

  @Test
  void aJobThatBacksOffHoldsNoSlotOrPermitAndIsNotRetriedAfterACancel() throws Exception {
    AtomicInteger attempts = new AtomicInteger();
    Jobs retrying =
        audit
            .watch(Jobs.atMost(1))
            .clock(clock)
            .limiter(audit.limiter(1))
            .completionOrder()
            .retry(Retry.attempts(9).backoff(ofSeconds(1), ofSeconds(1)));
    Job<Integer, Integer, IOException> job =
        i -> {
          if (i == 0) {
            attempts.incrementAndGet();
            throw boom;
          }
          return i;
        };
    assertThat(retrying.map(range(2), job).first(i -> true)).contains(1);
    assertThat(attempts).hasValue(1);
    assertThat(clock.alarms()).isZero();
  }

  @Test
  void backOffDoublesUpToItsLimitLessTheJitter() {
    Retry retry = Retry.attempts(5).backoff(Duration.ofNanos(100), Duration.ofNanos(500));
    assertThat(range(5))
        .map(i -> retry.jitter(0).rule().delayAfter(i + 1, boom))
        .containsExactly(100L, 200L, 400L, 500L, -1L);
    assertThat(range(200).stream().map(i -> retry.rule().delayAfter(1, boom)).distinct())
        .hasSizeGreaterThan(5)
        .allMatch(delay -> delay >= 50 && delay <= 100);
    assertThat(retry.when(e -> !(e instanceof IOException)).rule().delayAfter(1, boom))
        .isNegative();
    assertThat(retry.rule().delayAfter(1, new InterruptedException())).isNegative();
  }

  @Test
  void badSettingsAreRefusedByNameAndValue() {
    assertThatThrownBy(() -> Jobs.atMost(0)).hasMessageContainingAll("atMost", "0");
    assertThatThrownBy(() -> jobs.window(-2)).hasMessageContainingAll("window", "-2");
    assertThatThrownBy(() -> jobs.timeout(Duration.ZERO))
        .hasMessageContainingAll("timeout", "PT0S");
    assertThatThrownBy(() -> jobs.deadline(null)).hasMessageContaining("deadline");
    assertThatThrownBy(() -> Limiter.of(0)).hasMessageContainingAll("permits", "0");
    assertThatThrownBy(() -> Retry.attempts(2).jitter(Double.NaN)).hasMessageContaining("NaN");
    assertThatThrownBy(() -> Retry.attempts(2).backoff(ofSeconds(2), ofSeconds(1)))
        .hasMessageContainingAll("backoff", "PT1S");
    Results<Integer, Integer, RuntimeException> results = jobs.map(range(1), i -> i);
    assertThatThrownBy(() -> results.serialBy(i -> i).serialBy(i -> i))
        .hasMessageContaining("serialBy");
    assertThatThrownBy(() -> results.weightBudget(1, i -> 1).toList())
        .hasMessageContaining("weightBudget");
  }

  @Test
  void aRetryConditionThatThrowsIsAttachedAndRetriesNothing() {
    RuntimeException broken = new IllegalStateException();
    Retry retry =
        Retry.attempts(3)
            .when(
                failure -> {
                  throw broken;
                });
    Sink<Integer, IOException> job =
        i -> {
          log.add(i);
          throw boom;
        };
    assertThatThrownBy(() -> jobs.retry(retry).forEach(range(1), job))
        .isSameAs(boom)
        .hasSuppressedException(broken);
    assertThat(log).hasSize(1);
  }

  @Test
  void aTimeoutGoesOnAfterAPauseWithWhatWasLeftOfIt() throws Exception {
    OrderedBytes bytes = OrderedBytes.withBudget(1);
    Gate beforePause = new Gate();
    Job<Integer, Object, Exception> job =
        i -> {
          beforePause.pass();
          bytes.writeAt(0, new byte[2]);
          return gate.pass(i);
        };
    Caller<List<Outcome<Integer, Object>>> caller =
        Audit.call(() -> jobs.timeout(ofSeconds(10)).map(range(1), job).outcomes().toList());
    beforePause.awaitArrivals(1);
    clock.advance(ofSeconds(4));
    beforePause.open();
    Audit.until(() -> clock.alarms() == 0);
    // The fake clock moves only while some alarm is set.
    clock.schedule(0, () -> {});
    clock.advance(ofSeconds(100));
    bytes.inputStream().readNBytes(2);
    gate.awaitArrivals(1);
    clock.advance(ofSeconds(5));
    assertThat(clock.alarms()).isOne();
    clock.advance(ofSeconds(1));
    assertThat(caller.result().get(0))
        .isInstanceOf(Outcome.Failure.class)
        .returns(ofSeconds(10), Outcome::duration);
  }
}
