package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Work that closes its own run, or waits for it. */
final class CallsFromInsideTest {
  @RegisterExtension final Audit audit = new Audit();
  private final Jobs jobs = audit.watch(Jobs.atMost(2));
  private final Gate gate = new Gate();
  private final IOException boom = new IOException("boom");

  @ParameterizedTest
  @EnumSource
  void closingOnesOwnGroupCancelsItWithoutWaiting(Threading threading) throws Exception {
    CountDownLatch closed = new CountDownLatch(1);
    try (TaskGroup<Exception> group = jobs.withoutInterrupts().group()) {
      group.fork(
          () -> {
            threading.run(audit, group::close);
            closed.countDown();
          });
      closed.await();
      assertThatThrownBy(group::join).isInstanceOf(CancellationException.class);
    }
  }

  @ParameterizedTest
  @EnumSource
  void closingOnesOwnStreamEndsItsReader(Threading threading) {
    CompletableFuture<Stream<?>> own = new CompletableFuture<>();
    Job<Integer, Integer, Exception> job =
        i -> {
          threading.run(audit, own.get()::close);
          return i;
        };
    Stream<Integer> stream = jobs.map(range(1), job).stream();
    own.complete(stream);
    assertThatThrownBy(stream::toList).isInstanceOf(CancellationException.class);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theThreadThatFailsAStageMayCloseTheRun(boolean inOwnCallback) throws Exception {
    CompletableFuture<String> reply = new CompletableFuture<>();
    Sequencer<Exception> sequencer = jobs.failFast().sequencer();
    sequencer.submitAsync(() -> reply, result -> {});
    Audit.until(() -> reply.getNumberOfDependents() > 0);
    CompletableFuture<?> closed =
        (inOwnCallback ? reply : sequencer.barrier())
            .handle(
                (value, failure) -> {
                  sequencer.cancel();
                  sequencer.close();
                  return failure;
                });
    reply.completeExceptionally(boom);
    assertThat(closed.get()).isSameAs(boom);
  }

  /** The worker is needed by a submit, or by the alarm that ends the rest of a slot. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theThreadThatCannotStartAWorkerMayCloseTheRun(boolean ringsAlarm) throws Exception {
    Duration day = Duration.ofDays(1);
    FakeClock clock = new FakeClock();
    ThreadFactory threads = audit.threads(false);
    AtomicBoolean refuses = new AtomicBoolean();
    Sequencer<Exception> sequencer =
        Jobs.atMost(1)
            .retry(Retry.attempts(2).backoff(day, day))
            .clock(clock)
            .threadFactory(body -> refuses.get() ? null : threads.newThread(body))
            .sequencer();
    // Three failures in a row make the slot rest.
    int failures = ringsAlarm ? 3 : 1;
    for (int i = 0; i < failures; i++) {
      sequencer.submit(
          () -> {
            throw boom;
          },
          result -> {});
    }
    Audit.until(() -> clock.alarms() >= failures && audit.liveThreads().count() == 1);
    CompletableFuture<Throwable> closed =
        sequencer
            .barrier()
            .handle(
                (value, failure) -> {
                  sequencer.close();
                  return failure;
                });
    refuses.set(true);
    if (ringsAlarm) {
      clock.advance(day);
    } else {
      sequencer.submit(() -> 1, result -> {});
    }
    assertThat(closed.get()).isInstanceOf(RejectedExecutionException.class);
  }

  @Test
  void aBarrierIsRefusedToARunThatIsNestedInWorkBeforeIt() throws Exception {
    try (Sequencer<Exception> sequencer = jobs.sequencer()) {
      sequencer.submit(() -> jobs.map(range(1), i -> sequencer.barrier().get()).toList(), r -> {});
      assertThatThrownBy(sequencer::join).hasMessageContaining("would wait for ever");
    }
  }

  @Test
  void aBarrierIsRefusedToALaterHandlerInCompletionOrder() throws Exception {
    try (Sequencer<Exception> sequencer = jobs.completionOrder().sequencer()) {
      sequencer.submit(() -> gate.pass(0), result -> {});
      CompletableFuture<Void> barrier = sequencer.barrier();
      sequencer.submit(() -> 1, result -> barrier.get());
      assertThatThrownBy(sequencer::join).hasMessageContaining("would wait for ever");
    }
  }

  @Test
  void aHelperSubmitsIntoItsJobsFullWindow() throws Exception {
    CompletableFuture<Integer> handled = new CompletableFuture<>();
    try (Sequencer<Exception> sequencer = jobs.window(1).sequencer()) {
      sequencer.submit(
          () -> {
            Threading.HELPER.run(audit, () -> sequencer.submit(() -> 1, handled::complete));
            return 0;
          },
          result -> {});
      sequencer.join();
    }
    assertThat(handled).isCompletedWithValue(1);
  }

  @Test
  void aBarrierThatIsDueCompletesAlthoughJoinEndsTheRunFirst() throws Exception {
    for (int round = 0; round < 300; round++) {
      try (Sequencer<Exception> sequencer = jobs.keepGoing().sequencer()) {
        sequencer.submit(() -> 1 / range(0).size(), result -> {});
        CompletableFuture<Void> barrier = sequencer.barrier();
        assertThatThrownBy(sequencer::join).isInstanceOf(ArithmeticException.class);
        assertThat(barrier).isCompleted();
      }
    }
  }
}
