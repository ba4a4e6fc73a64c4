package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Audit.Caller;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What is particular to sequencers and groups. */
final class PushTest {
  @RegisterExtension final Audit audit = new Audit();
  private final Jobs one = audit.watch(Jobs.atMost(1).window(1));
  private final Jobs four = audit.watch(Jobs.atMost(4));
  private final Gate gate = new Gate();
  private final IOException boom = new IOException("boom");
  private final List<Integer> seen = new ArrayList<>();

  private Integer failAfterGate() throws IOException, InterruptedException {
    gate.pass();
    throw boom;
  }

  @Test
  void aSequencerHandlesWithoutJoinAndThenHoldsNoThread() throws Exception {
    try (Sequencer<IOException> sequencer = four.sequencer()) {
      for (int round : range(3)) {
        sequencer.submitAsync(() -> CompletableFuture.completedStage(round), seen::add);
        sequencer.barrier().get();
        assertThat(seen).isEqualTo(range(round + 1));
        Audit.until(audit::noThreadAlive);
      }
      sequencer.join();
    }
  }

  @Test
  void aBarrierWaitsForEarlierWorkAloneInEitherOrder() throws Exception {
    for (Jobs jobs : List.of(four, four.completionOrder())) {
      Gate earlier = new Gate();
      try (Sequencer<IOException> sequencer = jobs.sequencer()) {
        sequencer.submit(() -> earlier.pass(0), seen::add);
        CompletableFuture<Void> first = sequencer.barrier();
        sequencer.submit(() -> 1, seen::add);
        sequencer.submit(() -> gate.pass(2), seen::add);
        CompletableFuture<Void> second = sequencer.barrier();
        gate.awaitArrivals(1);
        assertThat(first).isNotDone();
        earlier.open();
        first.get();
        sequencer.cancel();
        assertThat(second).isCancelled();
      }
    }
  }

  @Test
  void workCannotWaitForABarrierBehindItButCanForOneBefore() throws Exception {
    Jobs two = audit.watch(Jobs.atMost(2));
    try (Sequencer<Exception> inTask = two.sequencer();
        Sequencer<Exception> inHandler = two.sequencer();
        Sequencer<Exception> before = two.sequencer()) {
      inTask.submit(() -> inTask.barrier().get(), result -> {});
      assertThatThrownBy(inTask::join).hasMessageContaining("would wait for ever");
      inHandler.submit(() -> 0, result -> inHandler.barrier().join());
      assertThatThrownBy(inHandler::join).hasMessageContaining("would wait for ever");

      Gate first = new Gate();
      CompletableFuture<Thread> waiter = new CompletableFuture<>();
      before.submit(() -> first.pass(0), result -> {});
      CompletableFuture<Void> barrier = before.barrier();
      before.submit(() -> waiter.complete(Thread.currentThread()) ? barrier.get() : 0, r -> {});
      Audit.until(() -> waiter.join().getState() == Thread.State.WAITING);
      first.open();
      before.join();
    }
  }

  @Test
  void anOwnerWhomABarrierThrewTheFailureMayClose() throws Exception {
    IOException failure = new IOException();
    try (Sequencer<IOException> sequencer = audit.watch(Jobs.atMost(1)).sequencer()) {
      sequencer.submitSerialBy(
          null,
          () -> {
            throw failure;
          },
          result -> {});
      assertThatThrownBy(sequencer.barrier()::join).hasCause(failure);
    }
  }

  @Test
  void aFailureReachesBlockedCallersBarriersAndJoin() throws Exception {
    try (Sequencer<IOException> sequencer = one.sequencer()) {
      sequencer.submit(this::failAfterGate, seen::add);
      assertThat(sequencer.trySubmit(() -> 1, seen::add)).isFalse();
      CompletableFuture<Void> barrier = sequencer.barrier();
      Caller<Object> blocked =
          Audit.call(
              () -> {
                sequencer.submit(() -> 1, seen::add);
                return "added";
              });
      blocked.awaitBlocked();
      gate.open();
      assertThat(blocked.failure()).isSameAs(boom);
      assertThatThrownBy(barrier::get).hasCause(boom);
      assertThatThrownBy(() -> sequencer.barrier().get()).hasCause(boom);
      assertThatThrownBy(sequencer::join).isSameAs(boom);
    }
  }

  @Test
  @Tag("slow")
  void aMillionResultsDrainBehindOneHead() throws Exception {
    CountDownLatch rest = new CountDownLatch(1_000_000);
    AtomicInteger handled = new AtomicInteger();
    try (Sequencer<IOException> sequencer = four.window(1_000_001).sequencer()) {
      sequencer.submit(() -> gate.pass(0), result -> {});
      for (int i = 0; i < 1_000_000; i++) {
        sequencer.submit(
            () -> {
              rest.countDown();
              return 1;
            },
            (Integer result) -> handled.addAndGet(result));
      }
      rest.await();
      gate.open();
      sequencer.join();
    }
    assertThat(handled).hasValue(1_000_000);
  }

  @Test
  void tasksAndHandlersSubmitIntoTheirOwnFullWindow() throws Exception {
    try (Sequencer<IOException> sequencer = one.sequencer()) {
      sequencer.submit(
          () -> {
            sequencer.submit(() -> 1, seen::add);
            return 0;
          },
          (Integer result) -> {
            seen.add(result);
            sequencer.submit(() -> 2, seen::add);
          });
      sequencer.join();
    }
    assertThat(seen).isEqualTo(range(3));
  }

  @Test
  void closingInterruptsAHandlerAndComplainsWithoutJoin() throws Exception {
    Sequencer<IOException> sequencer = four.sequencer();
    sequencer.submit(() -> 0, result -> gate.pass());
    gate.awaitArrivals(1);
    assertThatThrownBy(sequencer::close).isExactlyInstanceOf(IllegalStateException.class);
    assertThat(gate.interrupts()).isEqualTo(1);
  }

  @Test
  void closingWithoutJoinShowsTheFailure() throws Exception {
    TaskGroup<IOException> group = four.group();
    Subtask<Integer> task = group.fork(this::failAfterGate);
    gate.open();
    Audit.until(() -> task.state() == Subtask.State.FAILED);
    assertThatThrownBy(task::get).isInstanceOf(IllegalStateException.class).hasCause(boom);
    assertThatThrownBy(group::close)
        .isExactlyInstanceOf(IllegalStateException.class)
        .hasSuppressedException(boom);
  }

  @Test
  void workIsRefusedAfterJoinAndAfterCancel() throws Exception {
    try (TaskGroup<IOException> joined = four.group();
        TaskGroup<IOException> cancelled = four.group()) {
      joined.join();
      assertThatThrownBy(() -> joined.fork(() -> 1))
          .isExactlyInstanceOf(IllegalStateException.class);
      Subtask<Integer> task = cancelled.fork(() -> gate.pass(1));
      cancelled.cancel();
      assertThatThrownBy(() -> cancelled.fork(() -> 1)).isInstanceOf(CancellationException.class);
      assertThatThrownBy(cancelled::join).isInstanceOf(CancellationException.class);
      assertThat(task.state()).isEqualTo(Subtask.State.CANCELLED);
    }
  }

  @Test
  void aGroupsFirstFailureCancelsTheRest() throws Exception {
    Gate never = new Gate();
    try (TaskGroup<IOException> group = four.group()) {
      group.fork(() -> never.pass(0));
      group.fork(this::failAfterGate);
      never.awaitArrivals(1);
      gate.open();
      assertThatThrownBy(group::join).isSameAs(boom);
      assertThat(never.interrupts()).isEqualTo(1);
    }
  }

  private void grow(TaskGroup<IOException> group, int depth, AtomicInteger ran)
      throws IOException, InterruptedException {
    ran.incrementAndGet();
    if (depth > 0) {
      group.fork(() -> grow(group, depth - 1, ran));
      one.forEach(range(1), i -> group.fork(() -> grow(group, depth - 1, ran)));
    }
  }

  @Test
  void tasksAndTheirNestedRunsForkIntoAFullGroup() throws Exception {
    AtomicInteger ran = new AtomicInteger();
    try (TaskGroup<IOException> group = one.group()) {
      group.fork(() -> grow(group, 5, ran));
      group.join();
    }
    assertThat(ran).hasValue(63);
  }

  @Test
  void joiningOnesOwnGroupIsRefused() throws Exception {
    try (TaskGroup<IOException> group = four.group()) {
      group.fork(() -> group.join());
      assertThatThrownBy(group::join).hasMessageContaining("its own work");
    }
  }

  @Test
  void tryForkNeedsAFreeSlot() throws Exception {
    try (TaskGroup<IOException> group = audit.watch(Jobs.atMost(1)).group()) {
      assertThat(group.tryFork(() -> gate.pass(1))).isPresent();
      assertThat(group.tryFork(() -> gate.pass())).isEmpty();
      gate.open();
      group.join();
    }
  }

  @Test
  void joinWaitsForABlockedFork() throws Exception {
    try (TaskGroup<IOException> group = one.group()) {
      group.fork(() -> gate.pass(1));
      Caller<Subtask<Integer>> blocked = Audit.call(() -> group.fork(() -> 2));
      blocked.awaitBlocked();
      gate.open();
      group.join();
      assertThat(blocked.result().get()).isEqualTo(2);
    }
  }

  @Test
  void aForkThatRacesJoinIsWaitedForOrRefused() throws Exception {
    for (int round = 0; round < 300; round++) {
      AtomicInteger ran = new AtomicInteger();
      TaskGroup<IOException> group = four.group();
      Caller<Integer> forker =
          Audit.call(
              () -> {
                try {
                  group.fork(() -> ran.incrementAndGet());
                  return 1;
                } catch (IllegalStateException refused) {
                  return 0;
                }
              });
      Thread.yield();
      group.join();
      assertThat(ran.get()).isEqualTo(forker.result());
    }
  }

  @Test
  void anInterruptedSubmitAddsNothingAndHoldsUpNobody() throws Exception {
    try (Sequencer<IOException> sequencer = one.sequencer()) {
      sequencer.submit(() -> gate.pass(0), seen::add);
      Thread.currentThread().interrupt();
      assertThatThrownBy(() -> sequencer.submit(() -> 1, seen::add))
          .isInstanceOf(InterruptedException.class);
      gate.open();
      sequencer.submit(() -> 2, seen::add);
      sequencer.join();
    }
    assertThat(seen).containsExactly(0, 2);
  }
}
