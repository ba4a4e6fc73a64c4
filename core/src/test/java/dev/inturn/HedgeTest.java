package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.inturn.Audit.Caller;
import dev.inturn.io.OutputGroup;
import java.io.IOException;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Copies of slow attempts, on a clock that the test moves. */
final class HedgeTest {
  @RegisterExtension final Audit audit = new Audit();
  private final FakeClock clock = new FakeClock();
  private final Jobs jobs = audit.watch(Jobs.atMost(40)).clock(clock).hedge(ofSeconds(1));
  private final Gate gate = new Gate();
  private final AtomicInteger calls = new AtomicInteger();

  @Test
  void theLosersResultIsDiscarded() throws Exception {
    Queue<Object> discarded = new ConcurrentLinkedQueue<>();
    Job<Integer, String, Exception> job =
        i -> {
          try {
            return calls.incrementAndGet() == 1 ? gate.pass("never") : "copy";
          } catch (InterruptedException e) {
            return "original";
          }
        };
    Caller<List<String>> caller =
        Audit.call(jobs.map(range(1), job).onDiscard(discarded::add)::toList);
    gate.awaitArrivals(1);
    clock.advance(ofSeconds(1));
    assertThat(caller.result()).containsExactly("copy");
    assertThat(discarded).containsExactly("original");
  }

  @Test
  void toListEndsTheRunThoughTheLoserStillRuns() throws Exception {
    Job<Integer, String, Exception> job =
        i -> calls.incrementAndGet() == 1 ? gate.pass("original") : "copy";
    Caller<List<String>> caller =
        Audit.call(jobs.withoutInterrupts().deadline(ofSeconds(9)).map(List.of(0), job)::toList);
    gate.awaitArrivals(1);
    clock.advance(ofSeconds(1));
    Audit.until(() -> clock.alarms() == 0);
    gate.open();
    assertThat(caller.result()).containsExactly("copy");
  }

  @Test
  void ifBothFailTheOriginalsExceptionIsThrown() throws Exception {
    IOException original = new IOException("original");
    IOException copy = new IOException("copy");
    Job<Integer, String, Exception> job =
        i -> {
          throw gate.pass(calls.incrementAndGet() == 1 ? original : copy);
        };
    Caller<?> caller = Audit.call(jobs.map(range(1), job)::toList);
    gate.awaitArrivals(1);
    clock.advance(ofSeconds(1));
    gate.awaitArrivals(1);
    gate.open();
    assertThat(caller.failure()).isSameAs(original).hasSuppressedException(copy);
  }

  @Test
  void aGeneralSlowdownAddsATenth() throws Exception {
    Job<Integer, Integer, Exception> job =
        i -> {
          calls.incrementAndGet();
          return gate.pass(i);
        };
    Caller<List<Integer>> caller = Audit.call(jobs.map(range(20), job)::toList);
    gate.awaitArrivals(20);
    clock.advance(ofSeconds(1));
    gate.awaitArrivals(3);
    gate.open();
    assertThat(caller.result()).isEqualTo(range(20));
    assertThat(calls).hasValue(23);
  }

  @Test
  void aCopyNeedsAPermitOfItsOwn() throws Exception {
    Job<Integer, Integer, Exception> job = i -> gate.pass(calls.incrementAndGet());
    Caller<List<Integer>> caller =
        Audit.call(jobs.limiter(audit.limiter(1)).map(range(1), job)::toList);
    gate.awaitArrivals(1);
    clock.advance(ofSeconds(1));
    Audit.until(() -> audit.liveThreads().allMatch(t -> t.getState() == Thread.State.WAITING));
    assertThat(calls).hasValue(1);
    gate.open();
    assertThat(caller.result()).containsExactly(1);
  }

  @Test
  void keysAndOrderedOutputAreRefusedByName() {
    assertThatIllegalStateException()
        .isThrownBy(() -> jobs.map(range(1), i -> i).serialBy(i -> i))
        .withMessageContainingAll("hedge", "serialBy");
    assertThatIllegalStateException()
        .isThrownBy(() -> OutputGroup.builder(jobs).open())
        .withMessageContaining("hedge");
  }

  private Job<Integer, Integer, Exception> firstCallsWait(IntPredicate slow) {
    Set<Integer> called = ConcurrentHashMap.newKeySet();
    return i -> {
      calls.incrementAndGet();
      return called.add(i) && slow.test(i) ? gate.pass(i) : i;
    };
  }

  @Test
  void runsFromOneHedgeShareItsCredit() throws Exception {
    for (int run = 0; run < 20; run++) {
      Gate own = new Gate();
      Job<Integer, Integer, Exception> job = i -> own.pass(calls.incrementAndGet());
      Caller<?> caller = Audit.call(jobs.named("run " + run).map(range(1), job)::toList);
      own.awaitArrivals(1);
      clock.advance(ofSeconds(1));
      own.awaitArrivals(run == 0 || run == 9 || run == 19 ? 1 : 0);
      own.open();
      caller.result();
    }
    assertThat(calls).hasValue(23);
  }

  @Test
  void creditThatIsEarnedWhileAnAttemptRunsIsNotCapped() throws Exception {
    Caller<List<Integer>> caller =
        Audit.call(jobs.map(range(1000), firstCallsWait(i -> i % 50 == 0))::toList);
    Audit.until(() -> calls.get() == 1000 && clock.alarms() == 20);
    clock.advance(ofSeconds(1));

    assertThat(caller.result()).isEqualTo(range(1000));
    assertThat(calls).hasValue(1020);
  }

  @Test
  void aGoodSpellSavesCreditForTenCopies() throws Exception {
    jobs.forEach(range(991), i -> {});
    Job<Integer, Integer, Exception> job = i -> gate.pass(calls.incrementAndGet());
    // The first copy drops the old credit as it begins, so the others must be due later.
    Caller<?> first = Audit.call(jobs.map(range(1), job)::toList);
    gate.awaitArrivals(1);
    clock.advance(ofMillis(500));
    Caller<?> caller = Audit.call(jobs.map(range(18), job)::toList);
    gate.awaitArrivals(18);
    clock.advance(ofMillis(500));
    gate.awaitArrivals(1);
    clock.advance(ofMillis(500));
    gate.awaitArrivals(9);
    Audit.until(() -> audit.liveThreads().allMatch(t -> t.getState() != Thread.State.RUNNABLE));

    assertThat(calls.get() - 19)
        .as("ten, and one that the slow attempts may earn")
        .isBetween(10, 11);
    first.thread().interrupt();
    first.failure();
    caller.thread().interrupt();
    caller.failure();
  }

  @Test
  void aCopyThatWaitsForCreditHoldsUpNoInputAndStartsOnceThereIsSome() throws Exception {
    List<JobReport> reports = new CopyOnWriteArrayList<>();
    JobListener listener =
        new JobListener() {
          @Override
          public void reported(JobReport report) {
            reports.add(report);
          }
        };
    Job<Integer, Integer, Exception> job = firstCallsWait(i -> i < 2);
    try (Sequencer<Exception> sequencer = jobs.listener(listener).sequencer()) {
      for (int i : range(10)) {
        sequencer.submit(() -> job.apply(i), result -> {});
        if (i == 1) {
          gate.awaitArrivals(2);
          clock.advance(ofSeconds(1));
          gate.awaitInterrupts(1);
        }
      }
      sequencer.join();
    }
    assertThat(reports).map(JobReport::hedges).containsExactly(1, 1, 0, 0, 0, 0, 0, 0, 0, 0);
    assertThat(reports)
        .filteredOn(JobReport::hedgeWon)
        .map(JobReport::index)
        .containsExactly(0L, 1L);
  }

  @Test
  void aCopyThatNeverStartsUsesNoPermitOfARate() throws Exception {
    Limiter rate = clock.rate(1, ofSeconds(9));
    try (TaskGroup<Exception> group = jobs.limiter(rate).group()) {
      Subtask<Integer> slow = group.fork(() -> gate.pass(0));
      gate.awaitArrivals(1);
      clock.advance(ofSeconds(1));
      Audit.until(() -> clock.alarms() == 1);
      gate.open();
      Audit.until(() -> slow.state() == Subtask.State.SUCCEEDED && clock.alarms() == 0);
      clock.moveTo(ofSeconds(9).toNanos());

      assertThat(rate.availablePermits()).isOne();
      group.join();
    }
  }

  @Test
  void tryForkCountsTheSlotOfACopy() throws Exception {
    Jobs two = audit.watch(Jobs.atMost(2)).clock(clock).hedge(ofSeconds(1));
    try (TaskGroup<Exception> group = two.group()) {
      group.fork(() -> gate.pass());
      gate.awaitArrivals(1);
      clock.advance(ofSeconds(1));
      gate.awaitArrivals(1);
      assertThat(group.tryFork(() -> 0)).isEmpty();

      gate.open();
      Gate later = new Gate();
      Task<Integer, Exception> task = () -> later.pass(0);
      for (int added = 0; added < 2; Thread.yield()) {
        added += group.tryFork(task).isPresent() ? 1 : 0;
      }
      assertThat(group.tryFork(task)).isEmpty();
      group.cancel();
    }
  }
}
