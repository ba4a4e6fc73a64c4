package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.inturn.Audit.Caller;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.SocketException;
import java.net.SocketTimeoutException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.channels.FileLockInterruptionException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** What is attached to the exception that ends a run, when more than one thing goes wrong. */
final class FailuresTest {
  @RegisterExtension final Audit audit = new Audit();
  private final Jobs jobs = audit.watch(Jobs.atMost(4));
  private final Gate gate = new Gate();
  private final IOException boom = new IOException("boom");

  private static long countOf(Throwable failure) {
    return ((FailureTrace) failure.getSuppressed()[0]).failureCount();
  }

  /** Waits to be cancelled, and then throws this instead of the interrupt. */
  private Object throwWhenCancelled(Exception reaction) throws Exception {
    try {
      return gate.pass(0);
    } catch (InterruptedException e) {
      throw reaction;
    }
  }

  private Throwable failBeside(Exception reaction) {
    Job<Integer, Object, Exception> job =
        i -> {
          if (i == 1) {
            return throwWhenCancelled(reaction);
          }
          gate.awaitArrivals(1);
          throw boom;
        };
    return catchThrowable(() -> jobs.map(range(2), job).toList());
  }

  static Stream<Exception> echoes() {
    return Stream.of(
        new CancellationException(),
        new ClosedByInterruptException(),
        new FileLockInterruptionException(),
        new InterruptedIOException(),
        new SocketException("Closed by interrupt"),
        new IllegalStateException(new IOException(new InterruptedException())));
  }

  @ParameterizedTest
  @MethodSource("echoes")
  void theEchoOfACancelIsNeitherAttachedNorCounted(Exception echo) {
    assertThat(failBeside(echo).getSuppressed()).hasSize(1);
    assertThat(countOf(boom)).isOne();
  }

  static Stream<Exception> realFailures() {
    Exception circular = new Exception();
    circular.initCause(new Exception(circular));
    return Stream.of(new SocketTimeoutException(), new SocketException("Broken pipe"), circular);
  }

  @ParameterizedTest
  @MethodSource("realFailures")
  void aRealFailureOfACancelledJobIsAttached(Exception real) {
    assertThat(failBeside(real).getSuppressed()).endsWith(real);
    assertThat(countOf(boom)).isEqualTo(2);
  }

  @Test
  void aTaskThatWrapsTheGroupsOwnFailureIsAnEcho() throws Exception {
    try (TaskGroup<Exception> group = jobs.group()) {
      group.fork(() -> throwWhenCancelled(new IllegalStateException(boom)));
      gate.awaitArrivals(1);
      group.fork(this::fail);
      assertThatThrownBy(group::join).isSameAs(boom);
    }
    assertThat(boom.getSuppressed()).hasSize(1);
  }

  private Object fail() throws IOException {
    throw boom;
  }

  @Test
  void aConsumersFailureCountsAndAFailedCleanUpIsAttachedToIt() {
    RuntimeException unclean = new IllegalStateException("cannot close");
    Results<Integer, Integer, RuntimeException> results =
        jobs.map(range(2), (Integer i) -> i == 0 ? i : arrive(i))
            .onDiscard(
                result -> {
                  throw unclean;
                });
    Sink<Integer, Exception> sink =
        result -> {
          gate.awaitArrivals(1);
          throw boom;
        };
    assertThatThrownBy(() -> results.forEach(sink)).isSameAs(boom).hasSuppressedException(unclean);
    assertThat(countOf(boom)).isEqualTo(2);
  }

  /** Returns a result although it is cancelled. */
  private int arrive(int result) {
    assertThatThrownBy(gate::pass).isInstanceOf(InterruptedException.class);
    return result;
  }

  @Test
  void anInterruptedCallerGetsTheExceptionOrTheFlagButNotBoth() throws Exception {
    Caller<Boolean> caller =
        Audit.call(
            () -> {
              Throwable thrown = catchThrowable(() -> jobs.forEach(range(1), i -> gate.pass()));
              assertThat(thrown)
                  .isInstanceOf(InterruptedException.class)
                  .hasNoSuppressedExceptions();
              return Thread.interrupted();
            });
    gate.awaitArrivals(1);
    caller.thread().interrupt();
    assertThat(caller.result()).isFalse();
  }

  @Test
  void anInterruptThatLosesToAFailureStaysOnTheThread() {
    Job<Integer, Object, Exception> job =
        i -> {
          if (i == 0) {
            return i;
          }
          gate.pass();
          throw boom;
        };
    CountDownLatch failed = new CountDownLatch(1);
    JobListener listener =
        new FinishListener(
            (index, failure) -> {
              if (failure != null) {
                failed.countDown();
              }
            });
    Sink<Object, Exception> sink =
        result -> {
          gate.open();
          failed.await();
          throw new InterruptedException();
        };
    assertThatThrownBy(() -> jobs.failFast().listener(listener).map(range(2), job).forEach(sink))
        .isSameAs(boom);
    assertThat(Thread.interrupted()).isTrue();
  }

  @Test
  void anInterruptedJoinWaitsForItsTasksAndCarriesTheirFailures() throws Exception {
    try (TaskGroup<Exception> group = jobs.group()) {
      Subtask<Object> task = group.fork(() -> throwWhenCancelled(boom));
      gate.awaitArrivals(1);
      Thread.currentThread().interrupt();
      assertThatThrownBy(group::join)
          .isInstanceOf(InterruptedException.class)
          .hasSuppressedException(boom);
      assertThat(task).hasToString("Subtask[CANCELLED]");
    }
  }

  @Test
  void closingWithoutJoinShowsAFailureThatHadEndedNothing() throws Exception {
    TaskGroup<IOException> group = jobs.keepGoing().group();
    Subtask<Object> task = group.fork(this::fail);
    Audit.until(() -> task.state() == Subtask.State.FAILED);
    assertThatThrownBy(group::close)
        .isInstanceOf(IllegalStateException.class)
        .hasSuppressedException(boom);
  }

  @Test
  void aFailureThatOnlyATaskWasThrownIsStillNewsToTheOwner() throws Exception {
    TaskGroup<IOException> group = jobs.group();
    CompletableFuture<Throwable> thrownInside = new CompletableFuture<>();
    group.fork(
        () -> {
          arrive(0);
          thrownInside.complete(catchThrowable(() -> group.fork(() -> 0)));
        });
    gate.awaitArrivals(1);
    group.fork(this::fail);
    assertThat(thrownInside.get()).isSameAs(boom);
    assertThatThrownBy(group::close).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void closingIsSilentWithoutWorkOrOnceTheOwnerWasThrownTheFailure() throws Exception {
    jobs.group().close();
    try (TaskGroup<IOException> group = jobs.window(1).group()) {
      group.fork(this::fail);
      assertThatThrownBy(() -> group.fork(() -> 0)).isSameAs(boom);
    }
  }

  @Test
  void aKeyWhoseHashCodeThrowsEndsTheSequencer() {
    RuntimeException broken = new UnsupportedOperationException();
    Object key =
        new Object() {
          @Override
          public int hashCode() {
            throw broken;
          }

          @Override
          public boolean equals(Object other) {
            return other == this;
          }
        };
    try (Sequencer<RuntimeException> sequencer = jobs.sequencer()) {
      assertThatThrownBy(() -> sequencer.submitSerialBy(key, () -> 0, result -> {}))
          .isSameAs(broken);
      assertThatThrownBy(sequencer::join).isSameAs(broken);
    }
  }

  @Test
  void aSecondSettingThatWouldReplaceTheFirstIsRefused() {
    Results<Integer, Integer, RuntimeException> results = jobs.map(range(1), i -> i);
    List<Runnable> twice =
        List.of(
            () -> results.serialBy(i -> i).serialBy(i -> i),
            () -> results.onDiscard(r -> {}).onDiscard(r -> {}),
            () -> results.weightBudget(1, r -> 1).weightBudget(1, r -> 1),
            () -> results.outcomes().outcomes());
    for (Runnable settings : twice) {
      assertThatThrownBy(settings::run).hasMessageContaining("was already applied");
    }
  }

  @Test
  void aKeyFunctionThatThrowsOnAListFailsAfterTheResultsBeforeIt() {
    List<Integer> seen = new ArrayList<>();
    Results<Integer, Integer, RuntimeException> results =
        audit.watch(Jobs.atMost(2)).map(List.of(2, 1, 0, 3), i -> i);
    assertThatThrownBy(() -> results.serialBy(i -> 6 / i).forEach(seen::add))
        .isInstanceOf(ArithmeticException.class);
    assertThat(seen).containsExactly(2, 1);
  }

  @Test
  void closingAStreamThrowsWhatClosingItsSourceDoesButNoFailureThatWasNeverRead() {
    IllegalStateException unclosable = new IllegalStateException();
    Stream<Integer> source =
        Stream.of(0, 1)
            .onClose(
                () -> {
                  throw unclosable;
                });
    Stream<Integer> results = audit.watch(Jobs.atMost(1)).map(source, (Integer i) -> i).stream();
    assertThat(results.iterator().next()).isZero();
    assertThatThrownBy(results::close).isSameAs(unclosable);

    Gate second = new Gate();
    try (Stream<Integer> failing =
        audit
            .watch(Jobs.atMost(1))
            .failFast()
            .map(List.of(1, 0), (Integer i) -> i == 1 ? 1 : 1 / second.pass(i))
            .stream()) {
      assertThat(failing.iterator().next()).isEqualTo(1);
      second.open();
      Audit.until(audit::noThreadAlive);
    }
  }

  @Test
  void aGroupsDeadlineCancelsItsTasks() throws Exception {
    FakeClock clock = new FakeClock();
    Gate gate = new Gate();
    Duration limit = Duration.ofSeconds(1);
    try (TaskGroup<IOException> group =
        audit.watch(Jobs.atMost(1)).clock(clock).keepGoing().deadline(limit).group()) {
      IOException failure = new IOException();
      Task<Integer, IOException> failing =
          () -> {
            throw failure;
          };
      Subtask<Integer> failed = group.fork(failing);
      group.fork(() -> gate.pass());
      gate.awaitArrivals(1);
      clock.advance(limit);
      assertThatThrownBy(group::join).isInstanceOf(DeadlineExceededException.class);
      assertThat(failed.exception()).isSameAs(failure);
      assertThat(gate.interrupts()).isEqualTo(1);
    }
  }
}
