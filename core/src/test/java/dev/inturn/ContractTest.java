package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.inturn.Audit.Caller;
import dev.inturn.engine.limit.AdaptivePermits;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** The promises, through every ordered entry point and on both kinds of thread. */
@ParameterizedClass(name = "{0}, virtual: {1}")
@MethodSource("ways")
final class ContractTest {
  @RegisterExtension final Audit audit = new Audit();
  private final EntryPoint entry;
  private final boolean virtual;
  private final List<Object> seen = new ArrayList<>();
  private final Gate gate = new Gate();
  private final IOException boom = new IOException("boom");

  ContractTest(EntryPoint entry, boolean virtual) {
    this.entry = entry;
    this.virtual = virtual;
  }

  static Stream<Arguments> ways() {
    if (Boolean.getBoolean("inturn.fewWays")) {
      // For mutation testing, which runs the suite once for each mutant that survives.
      return Stream.of(
          Arguments.of(EntryPoint.LIST, Audit.HAS_VIRTUAL_THREADS),
          Arguments.of(EntryPoint.STREAM_OUT, false),
          Arguments.of(EntryPoint.PUBLISHER_OUT, Audit.HAS_VIRTUAL_THREADS),
          Arguments.of(EntryPoint.SEQUENCER_ASYNC, Audit.HAS_VIRTUAL_THREADS));
    }
    return Arrays.stream(EntryPoint.values())
        .flatMap(
            entry ->
                Stream.of(false, Audit.HAS_VIRTUAL_THREADS)
                    .distinct()
                    .map(virtual -> Arguments.of(entry, virtual)));
  }

  private Jobs atMost(int n) {
    return audit.watch(Jobs.atMost(n), virtual);
  }

  private Caller<Object> start(
      Jobs jobs, int count, Job<Integer, Object, Exception> job, Sink<Object, Exception> sink) {
    return Audit.call(
        () -> {
          entry.run(jobs, count, job, sink);
          return "done";
        });
  }

  private Throwable failureOf(Jobs jobs, int count, Job<Integer, Object, Exception> job) {
    return catchThrowable(() -> entry.run(jobs, count, job, seen::add));
  }

  private static FailureTrace traceOf(Throwable failure) {
    assertThat(failure.getSuppressed()).hasAtLeastOneElementOfType(FailureTrace.class);
    return (FailureTrace) failure.getSuppressed()[0];
  }

  @Test
  void theCopyOfASlowAttemptTakesItsPlaceInTheOrder() throws Exception {
    FakeClock clock = new FakeClock();
    AtomicInteger calls = new AtomicInteger();
    Jobs hedged = atMost(2).clock(clock).hedge(Duration.ofSeconds(1));
    CountDownLatch laterJobRan = new CountDownLatch(1);
    Job<Integer, Object, Exception> job =
        i -> {
          if (i == 1) {
            laterJobRan.countDown();
          }
          return i == 0 && calls.incrementAndGet() == 1 ? gate.pass("slow") : i;
        };
    Caller<Object> caller = start(hedged, 2, job, seen::add);
    gate.awaitArrivals(1);
    laterJobRan.await();
    Audit.until(() -> clock.alarms() == 1);
    clock.advance(Duration.ofSeconds(1));
    caller.result();
    assertThat(seen).containsExactly(0, 1);
    assertThat(gate.interrupts()).isOne();
  }

  @Test
  void nothingStartsUnderAPausedLimiter() throws Exception {
    FakeClock clock = new FakeClock();
    Limiter limiter = new Limiter(new AdaptivePermits(1, 4, e -> true, clock));
    limiter.pause(Duration.ofNanos(7));
    Caller<Object> caller = start(atMost(2).limiter(limiter), 3, i -> clock.nanoTime(), seen::add);
    caller.awaitBlocked();
    clock.advance(Duration.ofNanos(7));
    caller.result();
    assertThat(seen).containsExactly(7L, 7L, 7L);
  }

  @Test
  void jobsThatEndInReverseAreDeliveredInOrderWithTheirNulls() throws Exception {
    List<Semaphore> ended = Stream.generate(() -> new Semaphore(0)).limit(6).toList();
    ended.get(5).release();
    Job<Integer, Object, Exception> job =
        i -> {
          ended.get(i + 1).acquire();
          ended.get(i).release();
          return i == 2 ? null : i;
        };
    entry.run(atMost(5), 5, job, seen::add);
    assertThat(seen).containsExactly(0, 1, null, 3, 4);
  }

  @Test
  void theSmallestAndLargestLimitsWork() throws Exception {
    entry.run(atMost(1).window(1), 0, i -> i, seen::add);
    entry.run(atMost(1).window(1), 50, i -> i, seen::add);
    entry.run(atMost(Integer.MAX_VALUE), 3, i -> 50 + i, seen::add);
    assertThat(seen).isEqualTo(range(53));
  }

  @Test
  void exactlyTheLimitRunsAtOnce() throws Exception {
    CyclicBarrier barrier = new CyclicBarrier(4);
    AtomicInteger running = new AtomicInteger();
    AtomicInteger peak = new AtomicInteger();
    Job<Integer, Object, Exception> job =
        i -> {
          peak.accumulateAndGet(running.incrementAndGet(), Math::max);
          barrier.await();
          return running.decrementAndGet();
        };
    entry.run(atMost(4), 40, job, seen::add);
    assertThat(peak).hasValue(4);
  }

  @Test
  void aSlowHeadLetsExactlyTheWindowRun() throws Exception {
    CountDownLatch others = new CountDownLatch(9);
    AtomicInteger furthestAhead = new AtomicInteger();
    AtomicInteger delivered = new AtomicInteger();
    Job<Integer, Object, Exception> job =
        i -> {
          furthestAhead.accumulateAndGet(i + 1 - delivered.get(), Math::max);
          if (i == 0) {
            others.await();
          } else {
            others.countDown();
          }
          return i;
        };
    entry.run(atMost(2).window(10), 200, job, result -> delivered.incrementAndGet());
    assertThat(furthestAhead).hasValue(10);
  }

  @Test
  void roomIsUsedWhileTheConsumerIsBlocked() throws Exception {
    assumeFalse(entry == EntryPoint.ON_CALLER_THREAD, "a blocked sink reads nothing");
    CountDownLatch started = new CountDownLatch(9);
    Job<Integer, Object, Exception> job =
        i -> {
          started.countDown();
          return i;
        };
    Sink<Object, Exception> sink =
        result -> {
          if (result.equals(1)) {
            started.await();
          }
          seen.add(result);
        };
    entry.run(atMost(1).window(8), 20, job, sink);
    assertThat(seen).isEqualTo(range(20));
  }

  @Test
  void aResultDoesNotWaitForLaterJobs() throws Exception {
    entry.run(atMost(2), 5, i -> i == 0 ? i : gate.pass(i), result -> gate.open());
    assertThat(gate.interrupts()).isZero();
  }

  @Test
  void aResultThatFollowsABurstDoesNotWaitForLaterJobs() throws Exception {
    Gate last = new Gate();
    Job<Integer, Object, Exception> job = i -> i < 20 ? i : i == 20 ? last.pass(i) : gate.pass(i);
    Sink<Object, Exception> sink =
        result -> {
          seen.add(result);
          if (result.equals(19)) {
            last.open();
          } else if (result.equals(20)) {
            gate.open();
          }
        };
    entry.run(atMost(1), 30, job, sink);
    assertThat(seen).isEqualTo(range(30));
  }

  @Test
  void jobsGetTheOnePermitInInputOrder() throws Exception {
    List<Integer> started = new ArrayList<>();
    entry.run(atMost(4).limiter(audit.limiter(1)), 300, i -> started.add(i), result -> {});
    assertThat(started).isEqualTo(range(300));
  }

  @Test
  void aFailureCancelsLaterJobsAtOnceAndWaitsForItsTurn() {
    Job<Integer, Object, Exception> job =
        i -> {
          if (i == 0) {
            gate.awaitInterrupts(2);
          } else if (i == 1) {
            gate.awaitArrivals(2);
            throw boom;
          }
          return i == 0 ? i : gate.pass(i);
        };
    assertThat(failureOf(atMost(4), 100, job)).isSameAs(boom);
    assertThat(seen).containsExactly(0);
    assertThat(boom.getSuppressed()).hasSize(1);
    assertThat(traceOf(boom).index()).isEqualTo(1);
    if (entry != EntryPoint.PUBLISHER_OUT) {
      assertThat(traceOf(boom)).hasStackTraceContaining("aFailureCancelsLaterJobsAtOnce");
    }
  }

  @Test
  void theEarliestInputsFailureWinsOverTheFirstInTime() {
    IOException sooner = new IOException("sooner");
    Job<Integer, Object, Exception> job =
        i -> {
          if (i == 0) {
            gate.awaitInterrupts(1);
            throw boom;
          } else if (i == 1) {
            gate.awaitArrivals(1);
            throw sooner;
          }
          return gate.pass(i);
        };
    assertThat(failureOf(atMost(3), 3, job)).isSameAs(boom).hasSuppressedException(sooner);
    assertThat(traceOf(boom).failureCount()).isEqualTo(2);
  }

  @Test
  void failFastCancelsEarlierJobsToo() {
    Job<Integer, Object, Exception> job =
        i -> {
          if (i == 2) {
            gate.awaitArrivals(2);
            throw boom;
          }
          return gate.pass(i);
        };
    assertThat(failureOf(atMost(3).failFast(), 9, job)).isSameAs(boom);
    assertThat(gate.interrupts()).isEqualTo(2);
    assertThat(seen).isEmpty();
  }

  @Test
  void keepGoingDeliversEverySuccessAndCountsEveryFailure() {
    Job<Integer, Object, Exception> job =
        i -> {
          if (i % 2 == 1) {
            throw new IOException("input " + i);
          }
          return i / 2;
        };
    Throwable failure = failureOf(atMost(4).keepGoing(), 220, job);
    assertThat(seen).isEqualTo(range(110));
    assertThat(failure).hasMessage("input 1");
    assertThat(failure.getSuppressed()).hasSize(101);
    assertThat(traceOf(failure).failureCount()).isEqualTo(110);
  }

  @Test
  void anErrorEndsARunThatKeepsGoing() {
    Error error = new StackOverflowError();
    Job<Integer, Object, Exception> job =
        i ->
            switch (i) {
              case 0 -> throw boom;
              case 1 -> i;
              case 2 -> throw error;
              default -> gate.pass(i);
            };
    assertThat(failureOf(atMost(4).keepGoing(), 9, job))
        .isSameAs(error)
        .hasSuppressedException(boom);
    assertThat(seen).containsExactly(1);
  }

  @Test
  void completionOrderPassesASlowHead() throws Exception {
    Sink<Object, Exception> sink =
        result -> {
          seen.add(result);
          gate.open();
        };
    entry.run(atMost(2).completionOrder(), 2, i -> i == 0 ? gate.pass(i) : i, sink);
    assertThat(seen).containsExactly(1, 0);
  }

  @Test
  void aConsumerThatThrowsLeavesNothingRunning() throws Exception {
    Sink<Object, Exception> sink =
        result -> {
          gate.awaitArrivals(3);
          throw boom;
        };
    Gate head = new Gate();
    Caller<?> caller = start(atMost(3).keepGoing(), 9, i -> (i == 0 ? head : gate).pass(i), sink);
    // A caller that reads by itself would deliver the first result before it had read enough.
    head.awaitArrivals(1);
    caller.awaitBlocked();
    head.open();

    assertThat(caller.failure()).isSameAs(boom);
    assertThat(gate.interrupts()).isEqualTo(3);
  }

  @Test
  void anInterruptedCallerWaitsForItsJobs() throws Exception {
    Gate cleanup = new Gate();
    Job<Integer, Object, Exception> job =
        i -> {
          try {
            return gate.pass(i);
          } finally {
            cleanup.pass();
          }
        };
    Caller<Object> caller = start(atMost(1), 9, job, seen::add);
    gate.awaitArrivals(1);
    caller.thread().interrupt();
    cleanup.awaitArrivals(1);
    assertThat(caller.task()).isNotDone();
    cleanup.open();
    assertThat(caller.failure()).isInstanceOf(InterruptedException.class);
  }

  @Test
  void anInterruptStaysWithItsJob() throws Exception {
    Job<Integer, Object, Exception> job =
        i -> {
          boolean inherited = Thread.currentThread().isInterrupted();
          Thread.currentThread().interrupt();
          return inherited;
        };
    entry.run(atMost(1), 20, job, seen::add);
    assertThat(seen).hasSize(20).containsOnly(false);
    assertThat(Thread.interrupted()).isFalse();
  }

  @Test
  void nestedRunsFinishOnALimiterOfOne() throws Exception {
    Jobs jobs = atMost(2).limiter(audit.limiter(1));
    Job<Integer, Object, Exception> inner =
        i -> {
          List<Object> results = new ArrayList<>();
          entry.run(jobs, 3, j -> j, results::add);
          return results;
        };
    // A subscriber's own wait is one that no run can see, so it lends nothing.
    Job<Integer, Object, Exception> job =
        entry == EntryPoint.PUBLISHER_OUT ? i -> jobs.map(range(3), j -> j).toList() : inner;
    assertThat(jobs.map(range(3), job).toList()).hasSize(3).containsOnly(range(3));
  }

  @Test
  void aThreadThatCannotStartFailsTheRun() {
    Error noThread = new OutOfMemoryError("unable to create native thread");
    Jobs jobs =
        Jobs.atMost(2)
            .threadFactory(
                body -> {
                  throw noThread;
                });
    assertThat(failureOf(jobs, 3, i -> i)).isSameAs(noThread);
  }
}
