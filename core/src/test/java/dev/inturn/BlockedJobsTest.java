package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.io.OrderedBytes;
import dev.inturn.io.OutputGroup;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** What a job gives up while one of its threads waits, and what it keeps. */
final class BlockedJobsTest {
  private static final Duration SECOND = Duration.ofSeconds(1);

  @RegisterExtension final Audit audit = new Audit();
  private final FakeClock clock = new FakeClock();
  private final Gate gate = new Gate();
  private final Jobs one = audit.watch(Jobs.atMost(1)).clock(clock);
  private final Jobs retrying = one.retry(Retry.attempts(2).backoff(SECOND, SECOND).jitter(0));
  private final ByteArrayOutputStream printed = new ByteArrayOutputStream();

  /** Fails once, and then is the given task. */
  private static <R> Task<R, Exception> secondTime(Task<R, Exception> task) {
    AtomicBoolean failed = new AtomicBoolean();
    return () -> {
      if (!failed.getAndSet(true)) {
        throw new IOException("once");
      }
      return task.call();
    };
  }

  private OutputGroup<Exception> withoutRoom(Jobs jobs, OutputStream to) {
    return OutputGroup.builder(jobs).stdout(to).noSpill().memoryBudget(0).open();
  }

  private static void awaitWaiting(Queue<Thread> threads, int count) {
    Audit.until(
        () -> threads.stream().filter(t -> t.getState() == Thread.State.WAITING).count() == count);
  }

  @ParameterizedTest
  @EnumSource
  void aRetryGetsTheSlotOfAJobThatWaitsForItsBarrier(Threading threading) throws Exception {
    List<Object> handled = new ArrayList<>();
    Queue<Thread> waiter = new ConcurrentLinkedQueue<>();
    try (Sequencer<Exception> sequencer = retrying.limiter(audit.limiter(1)).sequencer()) {
      sequencer.submit(secondTime(() -> "retried"), handled::add);
      CompletableFuture<Void> barrier = sequencer.barrier();
      Action<Exception> wait =
          () -> {
            waiter.add(Thread.currentThread());
            barrier.thenRun(() -> {}).get();
          };
      sequencer.submit(
          () -> {
            threading.run(audit, wait);
            return "waited";
          },
          handled::add);
      awaitWaiting(waiter, 1);
      clock.advance(SECOND);
      sequencer.join();
    }
    assertThat(handled).containsExactly("retried", "waited");
  }

  @Test
  void aJobThatWaitsForItsOwnNestedRunKeepsItsSlot() throws Exception {
    AtomicInteger retries = new AtomicInteger();
    try (TaskGroup<Exception> group = retrying.group()) {
      group.fork(secondTime(retries::incrementAndGet));
      group.fork(() -> Threading.NESTED_RUN.run(audit, gate::pass));
      gate.awaitArrivals(1);
      clock.advance(SECOND);
      assertThat(group.tryFork(() -> 0)).isEmpty();
      Audit.until(() -> audit.liveThreads().allMatch(t -> t.getState() == Thread.State.WAITING));
      assertThat(retries).hasValue(0);
      gate.open();
      group.join();
    }
    assertThat(retries).hasValue(1);
  }

  @Test
  void aJobLendsOneSlotHoweverManyOfItsThreadsPause() throws Exception {
    Queue<Thread> writers = new ConcurrentLinkedQueue<>();
    AtomicInteger working = new AtomicInteger();
    try (OutputGroup<Exception> group = withoutRoom(retrying, printed)) {
      for (int i = 0; i < 2; i++) {
        Task<Integer, Exception> task = secondTime(() -> gate.pass(working.incrementAndGet()));
        group.add((out, err) -> task.call());
      }
      group.add(
          (out, err) ->
              audit
                  .watch(Jobs.atMost(3))
                  .forEach(
                      range(3),
                      i -> {
                        writers.add(Thread.currentThread());
                        out.print("x");
                      }));
      awaitWaiting(writers, 3);
      clock.advance(SECOND);
      gate.awaitArrivals(1);
      Audit.until(() -> audit.liveThreads().allMatch(t -> t.getState() == Thread.State.WAITING));
      assertThat(working).hasValue(1);
      gate.open();
      group.join();
    }
    assertThat(printed).hasToString("xxx");
  }

  @Test
  void aWriteFromAnyThreadLendsForTheJobThatOwnsTheStream() throws Exception {
    ExecutorService stranger = Executors.newSingleThreadExecutor();
    Thread thread = stranger.submit(Thread::currentThread).get();
    Limiter limiter = audit.limiter(1);
    try (OutputGroup<Exception> group = withoutRoom(retrying.limiter(limiter), printed)) {
      Task<String, Exception> first = secondTime(() -> "a");
      group.add((out, err) -> out.print(first.call()));
      group.add(
          (out, err) -> {
            gate.pass();
            printOn(stranger, () -> out.print("b"));
          });
      gate.awaitArrivals(1);
      gate.open();
      Audit.until(() -> limiter.availablePermits() == 1 && thread.isAlive());
      clock.advance(SECOND);
      group.join();
    } finally {
      stranger.shutdown();
    }
    assertThat(printed).hasToString("ab");
  }

  private static void printOn(Executor executor, Runnable print) throws Exception {
    CompletableFuture.runAsync(print, executor).get();
  }

  @Test
  void aHelpersRunBorrowsThePermitOnlyIfItNeedsIt() throws Exception {
    Limiter limiter = audit.limiter(1);
    List<Integer> free = new ArrayList<>();
    Jobs limited = one.limiter(limiter);
    limited.forEach(
        range(1),
        i -> {
          Threading.HELPER.run(audit, () -> limited.forEach(range(1), j -> {}));
          Threading.HELPER.run(
              audit, () -> one.forEach(range(1), j -> free.add(limiter.availablePermits())));
        });
    assertThat(free).containsExactly(0);
  }

  @Test
  void aNestedJobsOwnWaitLeavesThePermitWithTheJobAroundIt() throws Exception {
    Limiter limiter = audit.limiter(1);
    Job<Integer, Integer, Exception> job =
        i -> {
          try (TaskGroup<Exception> group = one.group()) {
            group.fork(() -> Threading.NESTED_RUN.run(audit, gate::pass));
            gate.awaitArrivals(1);
            int free = limiter.availablePermits();
            gate.open();
            group.join();
            return free;
          }
        };
    assertThat(one.limiter(limiter).map(range(1), job).toList()).containsExactly(0);
  }

  @ParameterizedTest
  @EnumSource
  void aPauseStopsTheTimeOfEveryJobThatItHoldsUp(Threading threading) throws Exception {
    OrderedBytes bytes = OrderedBytes.withBudget(1);
    try (TaskGroup<Exception> group = one.timeout(SECOND).group()) {
      group.fork(() -> threading.run(audit, () -> bytes.writeAt(0, gate.pass(new byte[2]))));
      gate.awaitArrivals(1);
      assertThat(clock.alarms()).isOne();
      gate.open();
      Audit.until(() -> clock.alarms() == 0);
      assertThat(bytes.inputStream().readNBytes(2)).hasSize(2);
      group.join();
    }
  }

  @Test
  void aPausedWriterGoesOnOnceThereIsRoom() throws Exception {
    Queue<Thread> writer = new ConcurrentLinkedQueue<>();
    CountDownLatch filled = new CountDownLatch(1);
    CountDownLatch wrote = new CountDownLatch(1);
    Jobs three = audit.watch(Jobs.atMost(3));
    try (OutputGroup<Exception> group =
        OutputGroup.builder(three).stdout(printed).noSpill().memoryBudget(1000).open()) {
      group.add((out, err) -> gate.pass());
      group.add(
          (out, err) -> {
            out.write(new byte[900]);
            filled.countDown();
            wrote.await();
          });
      filled.await();
      group.add(
          (out, err) -> {
            writer.add(Thread.currentThread());
            out.write(new byte[200]);
            wrote.countDown();
          });
      awaitWaiting(writer, 1);
      gate.open();
      group.join();
    }
    assertThat(printed.size()).isEqualTo(1100);
  }

  @Test
  void neitherATimeOutNorAnInnerCancelInterruptsAWriteToTheOuterDestination() throws Exception {
    CompletableFuture<OutputGroup<?>> nested = new CompletableFuture<>();
    List<Boolean> interrupted = new ArrayList<>();
    OutputStream channel =
        new OutputStream() {
          @Override
          public void write(int value) {
            if (value == 'a') {
              clock.advance(SECOND);
              nested.join().cancel();
            }
            interrupted.add(Thread.currentThread().isInterrupted());
          }
        };
    try (OutputGroup<Exception> outer = withoutRoom(one.keepGoing().timeout(SECOND), channel)) {
      outer.add(
          (out, err) -> {
            try (OutputGroup<Exception> inner = withoutRoom(audit.watch(Jobs.atMost(1)), out)) {
              nested.complete(inner);
              inner.add((o, e) -> o.print("a"));
              inner.join();
            }
          });
      outer.add((out, err) -> out.print("b"));
      assertThatThrownBy(outer::join).hasMessage("cancelled");
    }
    assertThat(interrupted).containsExactly(false, false);
  }

  @Test
  void theEndOfAGroupInterruptsAStalledWriteOfANestedOne() throws Exception {
    OutputStream stalled =
        new OutputStream() {
          @Override
          public void write(int value) throws IOException {
            assertThatThrownBy(gate::pass).isInstanceOf(InterruptedException.class);
          }
        };
    try (OutputGroup<Exception> outer = withoutRoom(one, stalled)) {
      outer.add(
          (out, err) -> {
            try (OutputGroup<Exception> inner = withoutRoom(one, out)) {
              inner.add((o, e) -> o.print("a"));
              inner.join();
            }
          });
      gate.awaitArrivals(1);
      outer.cancel();
    }
    assertThat(gate.interrupts()).isOne();
  }
}
