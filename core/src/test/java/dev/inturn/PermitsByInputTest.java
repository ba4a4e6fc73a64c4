package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Audit.Caller;
import dev.inturn.engine.limit.PermitSet;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Flow;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** {@code cost} and {@code limiterBy}, for what the model is lenient about or cannot reach. */
final class PermitsByInputTest {
  @RegisterExtension final Audit audit = new Audit();
  private final FakeClock clock = new FakeClock();
  private final Jobs jobs = audit.watch(Jobs.atMost(4));
  private final Gate gate = new Gate();
  private final Queue<Object> started = new ConcurrentLinkedQueue<>();

  private Caller<?> pay(Limiter limiter, int cost, Gate at) {
    return Audit.call(
        jobs.map(List.of(cost), (Integer i) -> at.pass(started.add(i))).cost(limiter, i -> i)
            ::toList);
  }

  /** False once somebody queues. */
  private static boolean canTakeNothing(Limiter limiter) {
    return PermitSet.NONE.with(limiter.permits, 0).tryTake();
  }

  @ParameterizedTest
  @ValueSource(ints = {10, 11, Integer.MAX_VALUE})
  void aDearJobIsNotPassedByAnotherRunsCheapOneAndRunsAlone(int cost) throws Exception {
    Limiter limiter = audit.limiter(10);
    Gate ofDear = new Gate();
    Caller<?> first = pay(limiter, 2, gate);
    gate.awaitArrivals(1);
    Caller<?> dear = pay(limiter, cost, ofDear);
    Audit.until(() -> !canTakeNothing(limiter));
    Caller<?> cheap = pay(limiter, 1, gate);
    cheap.awaitBlocked();
    gate.open();
    ofDear.awaitArrivals(1);
    assertThat(started).containsExactly(2, cost);
    assertThat(limiter.availablePermits()).isZero();
    ofDear.open();
    for (Caller<?> caller : List.of(first, dear, cheap)) {
      caller.result();
    }
  }

  @Test
  void theCostOfABatchCanExceedAnInt() throws Exception {
    Limiter limiter = audit.limiter(Integer.MAX_VALUE);
    List<Integer> free =
        jobs.mapBatches(
                range(6),
                3,
                ofSeconds(99),
                (List<Integer> batch) -> Collections.nCopies(3, limiter.availablePermits()))
            .cost(limiter, i -> Integer.MAX_VALUE)
            .toList();
    assertThat(free).containsOnly(0);
  }

  @Test
  void aJobLendsItsWholeCostToANestedRun() throws Exception {
    Limiter limiter = audit.limiter(10);
    Job<Integer, List<Integer>, RuntimeException> nested =
        i ->
            List.of(
                jobs.map(List.of(i), (Integer same) -> same)
                    .cost(limiter, same -> 10)
                    .toList()
                    .get(0),
                limiter.availablePermits());
    assertThat(jobs.map(List.of(7), nested).cost(limiter, i -> i).toList())
        .containsExactly(List.of(7, 3));
  }

  @ParameterizedTest
  @EnumSource
  void aJobLendsItsPermitToANestedRunThatChoosesTheSameLimiter(Threading threading)
      throws Exception {
    Limiter host = audit.limiter(1);
    Action<Exception> nested =
        () -> jobs.map(List.of(0), started::add).limiterBy(i -> host).toList();
    jobs.map(
            range(2),
            (Integer i) -> {
              threading.run(audit, nested);
              return i;
            })
        .limiterBy(i -> host)
        .toList();
    assertThat(started).hasSize(2);
  }

  @Test
  void theWaitForACostIsNoPartOfATimeout() throws Exception {
    Limiter tokens = clock.rate(10, ofSeconds(60));
    Caller<List<Integer>> caller =
        Audit.call(
            jobs.clock(clock)
                    .timeout(ofSeconds(1))
                    .map(List.of(6, 7), (Integer i) -> i)
                    .cost(tokens, i -> i)
                ::toList);
    Audit.until(() -> clock.nextAlarm() == SECONDS.toNanos(60));
    assertThat(tokens.availablePermits()).isEqualTo(4);
    clock.advance(ofSeconds(60));
    assertThat(caller.result()).containsExactly(6, 7);
    assertThat(tokens.availablePermits()).isEqualTo(3);
  }

  @Test
  void aNegativeCostIsAFailureOfTheSource() {
    Limiter limiter = audit.limiter(9);
    assertThatThrownBy(
            () ->
                jobs.map(List.of(1, -1, 2), (Integer i) -> i)
                    .cost(limiter, i -> i)
                    .forEach(started::add))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessage("the cost of an input must be at least 0, but is -1");
    assertThat(started).containsExactly(1);
    assertThatThrownBy(() -> jobs.map(range(1), i -> i).cost(limiter, i -> 1).cost(limiter, i -> 2))
        .hasMessage("a cost for this limiter was already applied to these results");
  }

  @Test
  void inputsThatAreGroupedByHostFillEverySlot() throws Exception {
    List<Limiter> hosts = Stream.generate(() -> audit.limiter(2)).limit(40).toList();
    Results<Integer, Integer, RuntimeException> pages =
        audit
            .watch(Jobs.atMost(64))
            .map(range(40 * 50), (Integer i) -> gate.pass(i))
            .limiterBy(i -> hosts.get(i / 50));
    Caller<?> caller =
        Audit.call(
            () -> {
              pages.forEach(started::add);
              return true;
            });
    gate.awaitArrivals(64);
    assertThat(hosts).filteredOn(host -> host.availablePermits() == 0).hasSize(32);
    gate.open();
    caller.result();
    assertThat(started).containsExactlyElementsOf(range(2000));
  }

  @Test
  void aBatchThatWaitsForItsCostDoesNotGrowBeyondTheLimit() throws Exception {
    Limiter tokens = clock.rate(10, ofSeconds(60));
    tokens.pause(ofSeconds(30));
    BlockingQueue<Integer> source = new LinkedBlockingQueue<>(List.of(4));
    Inputs<Integer, RuntimeException> inputs =
        Inputs.untilNull(
            () -> {
              int next = source.take();
              return next < 0 ? null : next;
            });
    Job<List<Integer>, List<Integer>, RuntimeException> job =
        batch -> {
          started.add(batch);
          return batch;
        };
    Caller<?> caller =
        Audit.call(
            jobs.clock(clock).mapBatches(inputs, 9, ofSeconds(1), job).cost(tokens, i -> i)
                ::toList);
    Audit.until(() -> clock.alarms() == 2);
    clock.advance(ofSeconds(1));
    source.addAll(List.of(6, 1, -1));
    Audit.until(source::isEmpty);
    clock.advance(ofSeconds(29));
    clock.advance(ofSeconds(60));
    caller.result();
    assertThat(started).containsExactly(List.of(4, 6), List.of(1));
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 3, Integer.MAX_VALUE})
  void aPublisherIsAskedForEnoughToFillTheBatches(int window) throws Exception {
    Flow.Publisher<Integer> numbers = jobs.map(range(20_000), (Integer i) -> i).publisher();
    Job<List<Integer>, List<Integer>, RuntimeException> sizes =
        batch -> Collections.nCopies(batch.size(), batch.size());
    for (Jobs batching : List.of(jobs, Jobs.unlimited())) {
      assertThat(
              (window == 0 ? batching : batching.window(window))
                  .clock(clock)
                  .mapBatches(Inputs.from(numbers), 100, ofSeconds(1), sizes)
                  .toList())
          .hasSize(20_000)
          .containsOnly(100);
    }
  }

  @Test
  void aPublishersInputsServeTheCallsThatTakeNoPublisher() throws Exception {
    Flow.Publisher<Integer> numbers = jobs.map(range(3), (Integer i) -> i).publisher();
    Job<Integer, Stream<Integer>, IOException> twice = i -> Stream.of(i, i);
    Results<Integer, Integer, IOException> results = jobs.flatMap(Inputs.from(numbers), twice);
    assertThat(results.toList()).containsExactly(0, 0, 1, 1, 2, 2);
  }
}
