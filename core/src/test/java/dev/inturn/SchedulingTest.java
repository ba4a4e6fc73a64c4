package dev.inturn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.lang.ref.WeakReference;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.RepeatedTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Who runs next, and what a run uses while it has nothing to do. */
final class SchedulingTest {
  @RegisterExtension final Audit audit = new Audit();
  private final Gate head = new Gate();

  private void awaitEveryThreadAsleep() {
    Audit.until(() -> audit.liveThreads().allMatch(t -> t.getState() != Thread.State.RUNNABLE));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aRunBehindASlowHeadSleeps(boolean perCore) throws Exception {
    Jobs jobs = audit.watch(perCore ? Jobs.perCore() : Jobs.atMost(3), false).window(8);
    Audit.Caller<Integer> caller =
        Audit.call(
            () ->
                jobs.map(Stream.iterate(0, i -> i + 1), i -> i == 0 ? head.pass(i) : i)
                    .first(i -> i == 20)
                    .orElseThrow());
    head.awaitArrivals(1);
    caller.awaitBlocked();
    awaitEveryThreadAsleep();
    head.open();
    assertThat(caller.result()).isEqualTo(20);
  }

  @Test
  void aSequencerBehindASlowHeadSleepsAndRefusesWhatDoesNotFit() throws Exception {
    try (Sequencer<RuntimeException> sequencer =
        audit.watch(Jobs.atMost(1).window(2), false).sequencer()) {
      sequencer.submit(() -> head.pass(0), result -> {});
      assertThat(sequencer.trySubmit(() -> 1, result -> {})).isTrue();
      assertThat(sequencer.trySubmit(() -> 2, result -> {})).isFalse();
      awaitEveryThreadAsleep();
      head.open();
      sequencer.join();
    }
  }

  @Test
  void anIdleSequencerKeepsNoResult() throws Exception {
    CompletableFuture<WeakReference<Object>> result = new CompletableFuture<>();
    try (Sequencer<RuntimeException> sequencer = audit.watch(Jobs.atMost(1)).sequencer()) {
      sequencer.submit(Object::new, value -> result.complete(new WeakReference<>(value)));
      WeakReference<Object> reference = result.get();
      Audit.until(
          () -> {
            System.gc();
            return reference.get() == null;
          });
      sequencer.join();
    }
  }

  @Test
  void aRunThatHasEndedLeavesNoAlarm() throws Exception {
    FakeClock clock = new FakeClock();
    Jobs jobs = audit.watch(Jobs.atMost(1)).clock(clock).deadline(Duration.ofHours(1));
    assertThat(jobs.map(List.of(0), i -> clock.alarms()).toList()).containsExactly(1);
    assertThat(clock.alarms()).isZero();
  }

  /** The back-offs of 1 and then 0 end while 2 has the only slot, and 3 has yet to start. */
  @Test
  void theOldestJobThatMayStartComesFirst() throws Exception {
    FakeClock clock = new FakeClock();
    Duration second = Duration.ofSeconds(1);
    Retry retry = Retry.attempts(3).backoff(second, second.multipliedBy(9)).jitter(0);
    Queue<Integer> started = new ConcurrentLinkedQueue<>();
    Jobs jobs = audit.watch(Jobs.atMost(1)).clock(clock).retry(retry);
    jobs.forEach(
        List.of(0, 1, 2, 3),
        i -> {
          boolean again = started.contains(i);
          started.add(i);
          if (i == 2) {
            clock.ringBackwards(second);
          } else if (i < 2 && !again) {
            throw new IllegalStateException();
          }
        });
    assertThat(started).containsExactly(0, 1, 2, 0, 1, 3);
  }

  @Test
  void growingALimiterStartsAJobThatQueuesForIt() throws Exception {
    Limiter limiter = audit.limiter(1);
    Jobs jobs = audit.watch(Jobs.atMost(2), false).limiter(limiter);
    try (TaskGroup<RuntimeException> group = jobs.group()) {
      group.fork(() -> head.pass());
      group.fork(() -> head.pass());
      head.awaitArrivals(1);
      Audit.until(() -> audit.threadsMade() == 2);
      awaitEveryThreadAsleep();
      limiter.resize(2);
      head.awaitArrivals(1);
      assertThat(limiter.availablePermits()).isZero();
      head.open();
      group.join();
    }
  }

  /**
   * Each job computes for a millisecond, until another virtual thread has had a carrier. Which of
   * the scheduler's queues that thread lands in is chance, hence the repeats.
   */
  @RepeatedTest(5)
  void jobsThatNeverBlockLetOtherVirtualThreadsRun() throws Exception {
    assumeTrue(Audit.HAS_VIRTUAL_THREADS);
    int cores = Runtime.getRuntime().availableProcessors();
    AtomicBoolean otherRan = new AtomicBoolean();
    CountDownLatch everyCarrierBusy = new CountDownLatch(cores);
    ThreadLocal<Boolean> counted =
        ThreadLocal.withInitial(
            () -> {
              everyCarrierBusy.countDown();
              return true;
            });
    Audit.Caller<List<Integer>> caller =
        Audit.call(
            () ->
                audit
                    .watch(Jobs.atMost(cores))
                    .window(Integer.MAX_VALUE)
                    .map(
                        IntStream.range(0, 5000 * cores).boxed().toList(),
                        i -> {
                          long end = System.nanoTime() + 1_000_000;
                          while (counted.get() && !otherRan.get() && System.nanoTime() < end) {
                            Thread.onSpinWait();
                          }
                          return otherRan.get() ? 1 : 0;
                        })
                    .toList());
    everyCarrierBusy.await();
    audit.threads(true).newThread(() -> otherRan.set(true)).start();
    assertThat(caller.result()).endsWith(1).filteredOn(i -> i == 1).hasSizeGreaterThan(cores);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void threadsAreDaemonsOfTheRightKindWithTheCallersLoaderAndNoneOfItsLocals(boolean perCore)
      throws Exception {
    InheritableThreadLocal<String> local = new InheritableThreadLocal<>();
    ClassLoader loader = new ClassLoader() {};
    Job<Integer, List<Object>, RuntimeException> describe =
        i -> {
          Thread self = Thread.currentThread();
          return Arrays.asList(
              self.getClass() == Thread.class,
              self.isDaemon(),
              self.getContextClassLoader(),
              local.get());
        };
    Audit.Caller<List<List<Object>>> caller =
        Audit.call(
            () -> {
              local.set("secret");
              Thread.currentThread().setContextClassLoader(loader);
              return (perCore ? Jobs.perCore() : Jobs.atMost(1)).map(List.of(0), describe).toList();
            });
    assertThat(caller.result().get(0))
        .containsExactly(perCore || !Audit.HAS_VIRTUAL_THREADS, true, loader, null);
  }

  @Test
  void theDefaultWindowIs32PerSlot() throws Exception {
    int taken = 0;
    try (Sequencer<RuntimeException> sequencer = audit.watch(Jobs.atMost(3)).sequencer()) {
      while (taken < 1000 && sequencer.trySubmit(() -> head.pass(0), result -> {})) {
        taken++;
      }
      sequencer.cancel();
    }
    assertThat(taken).isEqualTo(96);
  }
}
