package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Audit.Caller;
import dev.inturn.engine.base.Throwables;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class FlatMapTest {
  @RegisterExtension final Audit audit = new Audit();
  private final FakeClock clock = new FakeClock();
  private final Jobs jobs = audit.watch(Jobs.atMost(2), false).clock(clock);
  private final Gate gate = new Gate();
  private final AtomicInteger read = new AtomicInteger();
  private final AtomicInteger closed = new AtomicInteger();
  private final Queue<Object> discarded = new ConcurrentLinkedQueue<>();
  private final List<Object> seen = new ArrayList<>();

  private Stream<Integer> endless() {
    return Stream.generate(read::getAndIncrement).onClose(closed::incrementAndGet);
  }

  private <V> V afterGate(V value) {
    try {
      return gate.pass(value);
    } catch (InterruptedException e) {
      throw Throwables.<RuntimeException>rethrow(e);
    }
  }

  private void awaitEveryThreadAsleep() {
    Audit.until(() -> audit.liveThreads().allMatch(t -> t.getState() == Thread.State.WAITING));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theOldestJobsElementsComeOutWhileItsStreamIsSilent(boolean unordered) throws Exception {
    (unordered ? jobs.completionOrder() : jobs)
        .flatMap(Stream.of(0), i -> Stream.of(0, 1).map(j -> j == 0 ? j : afterGate(j)))
        .forEach(
            element -> {
              seen.add(element);
              gate.open();
            });
    assertThat(seen).containsExactly(0, 1);
  }

  @Test
  void aLaterJobPausesAtTheWindowWithoutItsPermitOrItsTimeOut() throws Exception {
    Limiter limiter = audit.limiter(2);
    Results<Integer, Integer, RuntimeException> results =
        jobs.window(8)
            .limiter(limiter)
            .timeout(Duration.ofSeconds(1))
            .flatMap(range(2), i -> i == 0 ? gate.pass(Stream.of(-1)) : endless());
    Caller<?> caller = Audit.call(() -> results.first(i -> i == 100).orElseThrow());
    Audit.until(
        () -> read.get() == 8 + 1 && limiter.availablePermits() == 1 && clock.alarms() == 1);
    awaitEveryThreadAsleep();
    assertThat(read).as("the window, and one in the paused job's hand").hasValue(8 + 1);
    gate.open();
    assertThat(caller.result()).isEqualTo(100);
    assertThat(read).hasValueLessThanOrEqualTo(101 + 8 + 1);
    assertThat(closed).hasValue(1);
  }

  @Test
  void everyElementOfAnEndlessStreamIsDeliveredOrDiscardedAlsoWithoutInterrupts() throws Exception {
    Results<Integer, Integer, RuntimeException> results =
        jobs.withoutInterrupts().flatMap(range(9), i -> endless());
    results.onDiscard(discarded::add).first(i -> seen.add(i) && seen.size() == 500);
    assertThat(discarded).hasSize(read.get() - 1).doesNotHaveDuplicates();
  }

  @Test
  void aWeightBudgetPausesStreamsToo() throws Exception {
    Results<Integer, Integer, RuntimeException> results = jobs.flatMap(range(1), i -> endless());
    try (Stream<Integer> stream = results.weightBudget(30, element -> 10).stream()) {
      assertThat(stream.iterator().next()).isZero();
      Audit.until(() -> read.get() == 3 + 1);
      awaitEveryThreadAsleep();
      assertThat(read).hasValue(3 + 1);
    }
  }

  @Test
  void aFailureFollowsTheElementsBeforeItAlsoAsAnOutcome() throws Exception {
    Results<Integer, Integer, RuntimeException> results =
        jobs.flatMap(List.of(2, 0), (Integer i) -> Stream.of(1, i).map(j -> 6 / j));
    assertThatThrownBy(() -> results.forEach(seen::add)).isInstanceOf(ArithmeticException.class);
    assertThat(seen).containsExactly(6, 3, 6);
    assertThat(results.outcomes().toList())
        .map(o -> o.index() + (o instanceof Outcome.Success<?, ?> ok ? "=" + ok.value() : " fails"))
        .containsExactly("0=6", "0=3", "1=6", "1 fails");
  }

  @Test
  void aFailureKeepsItsPlaceAmongTheElementsOfItsKeyInCompletionOrder() throws Exception {
    Gate last = new Gate();
    Job<Integer, Stream<Integer>, RuntimeException> job =
        i -> {
          if (i == 1) {
            gate.pass();
            throw new IllegalStateException();
          }
          return Stream.of(i == 3 ? last.pass(i) : i);
        };
    jobs.completionOrder()
        .flatMap(range(4), job)
        .serialBy(i -> "key")
        .outcomes()
        .forEach(
            outcome -> {
              if (seen.isEmpty()) {
                gate.open();
                last.awaitArrivals(1);
                last.open();
              }
              seen.add(outcome.input());
            });
    assertThat(seen).containsExactly(0, 1, 2, 3);
  }

  @Test
  void underRetryOnlyTheElementsOfTheAttemptThatSucceedsComeOut() throws Exception {
    AtomicInteger attempts = new AtomicInteger();
    Results<Integer, Integer, RuntimeException> results =
        jobs.window(1)
            .retry(Retry.attempts(2))
            .flatMap(range(1), i -> Stream.of(1, 2, attempts.getAndIncrement()).map(j -> 6 / j));
    assertThat(results.onDiscard(discarded::add).toList()).containsExactly(6, 3, 6);
    assertThat(discarded).containsExactly(6, 3);
  }

  @Test
  void aTimeOutStopsAStreamThatNeverBlocks() {
    Duration limit = Duration.ofSeconds(1);
    Results<Integer, Integer, RuntimeException> results =
        jobs.timeout(limit)
            .flatMap(range(1), i -> endless().peek(j -> clock.advance(limit.dividedBy(4))));
    assertThatThrownBy(() -> results.forEach(seen::add)).isInstanceOf(JobTimeoutException.class);
    assertThat(seen).containsExactly(0, 1, 2);
  }

  @Test
  void aNullStreamFailsItsJob() {
    assertThatThrownBy(() -> jobs.flatMap(range(1), i -> null).toList())
        .hasMessage("the job returned null, not a stream");
  }

  @Test
  void inCompletionOrderPausedJobsTakeTurns() throws Exception {
    int[] counts = new int[2];
    jobs.completionOrder()
        .window(8)
        .flatMap(range(2), (Integer i) -> Stream.generate(() -> i))
        .first(
            i -> {
              awaitEveryThreadAsleep();
              return ++counts[i] + counts[1 - i] == 400;
            });
    assertThat(Math.min(counts[0], counts[1])).isGreaterThan(40);
  }

  @Test
  void aJobThatHasFinishedLongBeforeItsTurnDeliversEveryElement() throws Exception {
    Caller<List<Integer>> caller =
        Audit.call(
            jobs.flatMap(
                    range(2), i -> i == 0 ? gate.pass(Stream.of(-1)) : endless().limit(200_000))
                ::toList);
    Audit.until(() -> closed.get() == 1);
    gate.open();
    assertThat(caller.result()).hasSize(1 + 200_000);
  }

  @Test
  void underToListNoJobPauses() throws Exception {
    Job<Integer, Stream<Integer>, RuntimeException> job =
        i -> i == 0 ? gate.pass(Stream.of(-1)) : range(999).stream().onClose(gate::open);
    assertThat(jobs.flatMap(range(2), job).toList()).hasSize(1000);
  }
}
