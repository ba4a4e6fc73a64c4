package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.inturn.Audit.Caller;
import dev.inturn.io.OrderedBytes;
import java.io.IOException;
import java.net.ConnectException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Cancelling one job, where others share its future, its channel or its exception. */
final class SharedResourcesTest {
  private static final Duration SECOND = Duration.ofSeconds(1);

  @RegisterExtension final Audit audit = new Audit();
  private final FakeClock clock = new FakeClock();
  private final Jobs jobs = audit.watch(Jobs.atMost(3)).clock(clock);
  private final Gate gate = new Gate();
  private final IOException boom = new IOException("boom");
  private final Queue<Object> discarded = new ConcurrentLinkedQueue<>();
  private final List<Object> seen = new ArrayList<>();

  @Test
  void aFutureThatAnEarlierJobWaitsForIsNeitherCancelledNorDiscarded() throws Exception {
    CompletableFuture<String> shared = new CompletableFuture<>();
    CompletableFuture<String> failing = new CompletableFuture<>();
    Results<CompletableFuture<String>, String, Exception> results =
        jobs.mapAsync(List.of(shared, failing, shared), future -> future);
    Caller<?> caller = Audit.call(() -> results.onDiscard(discarded::add).first(r -> !seen.add(r)));
    Audit.until(() -> shared.getNumberOfDependents() == 2);
    failing.completeExceptionally(boom);
    assertThat(shared.complete("A")).isTrue();
    assertThat(caller.failure()).isSameAs(boom);
    assertThat(seen).containsExactly("A");
    assertThat(discarded).as("passed over by first, once").containsExactly("A");
  }

  @Test
  void theLastRunThatWaitsForAFutureCancelsIt() throws Exception {
    CompletableFuture<String> shared = new CompletableFuture<>();
    try (Sequencer<Exception> first = jobs.sequencer();
        Sequencer<Exception> second = jobs.sequencer()) {
      first.submitAsync(() -> shared, seen::add);
      second.submitAsync(() -> shared, seen::add);
      Audit.until(() -> shared.getNumberOfDependents() == 2);
      first.cancel();
      first.close();
      assertThat(shared).isNotDone();
      second.cancel();
    }
    assertThat(shared).isCancelled();
  }

  @ParameterizedTest
  @EnumSource
  void theFailureBehindAClosedChannelIsThrown(EntryPoint entry) {
    ClosedChannelException damage = new ClosedChannelException();
    Job<Integer, Object, Exception> job =
        i -> {
          if (i == 0) {
            gate.awaitInterrupts(1);
            throw damage;
          } else if (i == 1) {
            gate.awaitArrivals(1);
            throw boom;
          }
          return gate.pass(i);
        };
    assertThatThrownBy(() -> entry.run(jobs, 3, job, seen::add))
        .isSameAs(boom)
        .hasSuppressedException(damage);
  }

  /** Job 3 has job 4 interrupted. Then job 1 fails, with nothing left to interrupt. */
  @Test
  void theEarliestFailureBehindAClosedChannelIsThrown() {
    Gate first = new Gate();
    CountDownLatch laterOnes = new CountDownLatch(3);
    JobListener listener =
        new FinishListener(
            (index, failure) -> {
              if (index == 1) {
                first.open();
              } else {
                laterOnes.countDown();
              }
            });
    Job<Integer, Object, Exception> job =
        i -> {
          switch (i) {
            case 0 -> throw first.pass(new ClosedChannelException());
            case 1 -> {
              laterOnes.await();
              throw boom;
            }
            case 3 -> {
              gate.awaitArrivals(1);
              Audit.until(() -> laterOnes.getCount() == 2);
              throw new IOException("later");
            }
            default -> {
              return i == 2 ? i : gate.pass(i);
            }
          }
        };
    Jobs five = audit.watch(Jobs.atMost(5)).listener(listener);
    assertThatThrownBy(() -> five.map(range(5), job).toList()).isSameAs(boom);
  }

  @Test
  void aChannelThatNoInterruptHasClosedIsTheEarliestInputsFailure() {
    List<Exception> failures = List.of(new ClosedChannelException(), new ClosedChannelException());
    Job<Integer, Object, Exception> job =
        i -> {
          if (i == 2) {
            return gate.pass(i);
          }
          Action<RuntimeException> wait =
              i == 0 ? () -> gate.awaitInterrupts(1) : () -> gate.awaitArrivals(1);
          wait.run();
          throw failures.get(i);
        };
    assertThatThrownBy(() -> jobs.map(range(3), job).toList()).isSameAs(failures.get(0));
  }

  @Test
  void theTimeOutBehindAClosedChannelIsThrown() throws Exception {
    CountDownLatch closed = new CountDownLatch(1);
    Job<Integer, Object, Exception> job =
        i -> {
          if (i == 0) {
            // Its time does not run out, since it is paused meanwhile.
            OrderedBytes bytes = OrderedBytes.withBudget(1);
            Audit.call(() -> gate.pass(bytes).inputStream().readNBytes(2));
            bytes.writeAt(0, new byte[2]);
            throw new ClosedChannelException();
          }
          assertThatThrownBy(closed::await).isInstanceOf(InterruptedException.class);
          gate.open();
          throw new ClosedByInterruptException();
        };
    Caller<?> caller = Audit.call(() -> jobs.timeout(SECOND).map(range(2), job).toList());
    gate.awaitArrivals(1);
    Audit.until(
        () ->
            audit.liveThreads().filter(t -> t.getState() == Thread.State.WAITING).count() >= 2
                && clock.alarms() == 1);
    clock.advance(SECOND);
    assertThat(caller.failure()).isInstanceOf(JobTimeoutException.class);
  }

  @ParameterizedTest
  @EnumSource
  void withoutInterruptsRunningJobsFinishAndAreDiscarded(EntryPoint entry) {
    Gate second = new Gate();
    Queue<Integer> finished = new ConcurrentLinkedQueue<>();
    JobListener listener =
        new FinishListener(
            (index, failure) -> {
              if (index == 0) {
                second.open();
              }
            });
    Job<Integer, Object, Exception> job =
        i -> {
          if (i == 0) {
            second.awaitArrivals(2);
            throw boom;
          }
          finished.add(second.pass(i));
          return i;
        };
    EntryPoint.Loop loop = new EntryPoint.Loop(9, job, seen::add);
    loop.cleanup = discarded::add;
    assertThatThrownBy(() -> entry.run(jobs.withoutInterrupts().listener(listener), loop))
        .isSameAs(boom);
    assertThat(finished).containsExactlyInAnyOrder(1, 2);
    assertThat(discarded).hasSize(entry.pushes() ? 0 : 2);
    assertThat(seen).isEmpty();
  }

  @Test
  void withoutInterruptsATimeOutFailsTheAttemptOnceItHasEnded() {
    Job<Integer, Boolean, RuntimeException> job =
        i -> {
          clock.advance(SECOND);
          return Thread.interrupted();
        };
    Results<Integer, Boolean, RuntimeException> results =
        jobs.withoutInterrupts().timeout(SECOND).map(range(1), job).onDiscard(discarded::add);
    assertThatThrownBy(results::toList).isInstanceOf(JobTimeoutException.class);
    assertThat(discarded).containsExactly(false);
  }

  @ParameterizedTest
  @EnumSource
  void withoutInterruptsAWriterDoesNotWaitForAPartThatHasFailed(Threading threading) {
    OrderedBytes bytes = OrderedBytes.withBudget(1);
    Sink<Integer, Exception> job =
        i -> {
          if (i == 0) {
            gate.awaitArrivals(1);
            throw boom;
          }
          gate.open();
          threading.run(audit, () -> bytes.writeAt(5, gate.pass(new byte[1])));
        };
    assertThatThrownBy(() -> jobs.withoutInterrupts().forEach(range(2), job)).isSameAs(boom);
  }

  private void failAll(int count) throws Exception {
    jobs.keepGoing()
        .forEach(
            range(count),
            i -> {
              throw i == 0 ? boom : new IOException();
            });
  }

  @Test
  void anExceptionThatEndsRunAfterRunStopsGrowing() {
    for (int run = 0; run < 200; run++) {
      assertThatThrownBy(() -> failAll(3)).isSameAs(boom);
    }
    assertThat(boom.getSuppressed()).hasSize(101);
  }

  @Test
  void aRunAroundOneWithManyFailuresStillAddsItsTrace() {
    assertThatThrownBy(() -> jobs.forEach(range(1), i -> failAll(200))).isSameAs(boom);
    assertThat(boom.getSuppressed()).filteredOn(FailureTrace.class::isInstance).hasSize(2);
  }

  /** The handler meets the closed channel while the job that has timed out is still cleaning up. */
  @ParameterizedTest
  @ValueSource(strings = {"submit", "barrier", "callback"})
  void aSequencerThrowsATimeOutThatIsRecordedAfterItsDamage(String wait) throws Exception {
    Gate cleanUp = new Gate();
    CountDownLatch handling = new CountDownLatch(1);
    try (Sequencer<Exception> sequencer = jobs.window(2).timeout(SECOND).sequencer()) {
      sequencer.submit(
          () -> 0,
          result -> {
            handling.countDown();
            cleanUp.awaitArrivals(1);
            throw new ClosedChannelException();
          });
      sequencer.submit(
          () -> {
            assertThatThrownBy(gate::pass).isInstanceOf(InterruptedException.class);
            assertThatThrownBy(cleanUp::pass).isInstanceOf(InterruptedException.class);
            cleanUp.pass();
            throw new ClosedByInterruptException();
          },
          result -> {});
      CompletableFuture<Void> barrier = sequencer.barrier();
      CompletableFuture<Throwable> heard = new CompletableFuture<>();
      var unused = barrier.whenComplete((done, failure) -> heard.complete(failure));
      handling.await();
      gate.awaitArrivals(1);
      clock.advance(SECOND);
      cleanUp.awaitInterrupts(1);
      Caller<Throwable> caller =
          Audit.call(
              () ->
                  switch (wait) {
                    case "submit" -> catchThrowable(() -> sequencer.submit(() -> 2, result -> {}));
                    case "barrier" -> catchThrowable(barrier::get).getCause();
                    default -> heard.get();
                  });
      caller.awaitBlocked();
      assertThat(sequencer.trySubmit(() -> 2, result -> {})).isFalse();
      assertThatThrownBy(() -> barrier.get(1, MILLISECONDS)).isInstanceOf(TimeoutException.class);
      cleanUp.open();

      assertThat(caller.result()).isInstanceOf(JobTimeoutException.class);
      assertThatThrownBy(sequencer::join).isSameAs(caller.result());
    }
  }

  @Test
  void aRefusedConnectionIsNoDamageAlthoughItsCauseIsAClosedChannel() {
    IOException refused = new ConnectException();
    refused.initCause(new ClosedChannelException());
    Job<Integer, Object, Exception> job =
        i -> {
          gate.awaitInterrupts(i == 0 ? 1 : 0);
          gate.awaitArrivals(i == 1 ? 1 : 0);
          throw i == 2 ? gate.pass(boom) : i == 1 ? boom : refused;
        };
    assertThatThrownBy(jobs.map(range(3), job)::toList).isSameAs(refused);
  }
}
