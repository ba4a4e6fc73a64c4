package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.inturn.Audit.Caller;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.SubmissionPublisher;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A stop of the runs that read a source. The model checks its schedule. */
final class StopTest {
  private static final Duration GRACE = ofSeconds(20);

  @RegisterExtension final Audit audit = new Audit();
  private final FakeClock clock = new FakeClock();
  private final StopSignal signal = StopSignal.withGrace(GRACE);
  private final Jobs jobs = audit.watch(Jobs.atMost(2)).clock(clock).window(4).stopOn(signal);
  private final Gate gate = new Gate();
  private final Queue<Object> seen = new ConcurrentLinkedQueue<>();
  private final IOException boom = new IOException("boom");

  private static Caller<?> call(Action<Exception> body) {
    return Audit.call(
        () -> {
          body.run();
          return true;
        });
  }

  private static RunStoppedException stopped(Caller<?> caller) throws InterruptedException {
    assertThat(caller.failure()).isInstanceOf(RunStoppedException.class);
    return (RunStoppedException) caller.failure();
  }

  private void stopAfter(int arrivals) throws InterruptedException {
    gate.awaitArrivals(arrivals);
    signal.stop();
    gate.open();
  }

  @ParameterizedTest
  @EnumSource
  void theJobsThatHaveStartedAreDeliveredAndNoOtherStarts(EntryPoint way) throws Exception {
    Set<Integer> started = ConcurrentHashMap.newKeySet();
    Caller<?> caller =
        call(
            () ->
                way.run(
                    jobs,
                    100,
                    i -> {
                      started.add(i);
                      return gate.pass(i);
                    },
                    seen::add));
    stopAfter(2);
    RunStoppedException stop = stopped(caller);
    // A later stage finishes all that the first has started.
    int count = way == EntryPoint.LATER_STAGE ? started.size() : 2;
    assertThat(started).hasSize(count);
    assertThat(seen).containsExactlyElementsOf(range(count));
    assertThat(stop.delivered()).isEqualTo(count);
    assertThat(gate.interrupts()).isZero();
    assertThat(clock.alarms()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void theEndOfTheGraceCancelsTheRun(EntryPoint way) throws Exception {
    Caller<?> caller = call(() -> way.run(jobs, 100, i -> gate.pass(i), seen::add));
    gate.awaitArrivals(2);
    signal.stop();
    clock.advance(GRACE);
    assertThat(stopped(caller).delivered()).isZero();
    gate.awaitInterrupts(2);
  }

  @ParameterizedTest
  @EnumSource
  void aRunThatBeginsAfterTheStopStartsNothing(EntryPoint way) {
    signal.stop();
    assertThatThrownBy(() -> way.run(jobs, 3, seen::add, seen::add))
        .isInstanceOf(RunStoppedException.class);
    assertThat(seen).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void aListWhoseJobsHaveAllStartedIsNotCutShort(int count) throws Exception {
    Results<Integer, Integer, RuntimeException> results =
        jobs.window(2).map(range(count), (Integer i) -> gate.pass(i));
    if (count == 0) {
      signal.stop();
    }
    Caller<List<Integer>> caller = Audit.call(results::toList);
    stopAfter(count);
    assertThat(caller.result()).isEqualTo(range(count));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anInputWhoseReadOutlastsTheStopIsHandedBack(boolean inHasNext) throws Exception {
    Gate read = new Gate();
    CountDownLatch returned = new CountDownLatch(1);
    Supplier<Stream<Integer>> source =
        () ->
            Stream.iterate(0, i -> i + 1)
                .peek(
                    i -> {
                      if (i == 3) {
                        passQuietly(read);
                        returned.countDown();
                      }
                    });
    Iterable<Integer> iterable = () -> source.get().iterator();
    Sink<Integer, RuntimeException> job = i -> gate.pass();
    Caller<?> caller =
        inHasNext
            ? call(() -> jobs.forEach(iterable, job))
            : call(() -> jobs.forEach(source.get(), job));
    read.awaitArrivals(1);
    gate.awaitArrivals(2);
    signal.stop();
    read.open();
    returned.await();
    gate.open();
    assertThat(stopped(caller).unstarted()).isEqualTo(List.of(2, 3));
  }

  private static void passQuietly(Gate gate) {
    try {
      gate.pass();
    } catch (InterruptedException e) {
      throw new CancellationException();
    }
  }

  @Test
  void whatAPublisherStillSendsIsHandedBack() throws Exception {
    try (SubmissionPublisher<Integer> source = new SubmissionPublisher<>(Runnable::run, 8)) {
      Caller<?> caller = call(() -> jobs.forEach(Inputs.from(source), (Integer i) -> gate.pass()));
      Audit.until(() -> source.estimateMinimumDemand() == 4);
      source.submit(0);
      gate.awaitArrivals(1);
      signal.stop();
      source.submit(1);
      gate.open();
      assertThat(stopped(caller).unstarted()).isEqualTo(List.of(1));
    }
  }

  @Test
  void aJobThatThrowsIsThrownUnlessTheRunKeepsGoing() throws Exception {
    Job<Integer, Integer, IOException> job =
        i -> {
          if (gate.pass(i) == 0) {
            throw boom;
          }
          return i;
        };
    Caller<?> inTurn = call(() -> jobs.map(range(9), job).forEach(i -> {}));
    Caller<?> keepsGoing = call(() -> jobs.keepGoing().map(range(9), job).forEach(seen::add));
    stopAfter(4);
    assertThat(inTurn.failure()).isSameAs(boom);
    assertThat(stopped(keepsGoing).getSuppressed()).contains(boom);
    assertThat(seen).containsExactly(1);
  }

  @Test
  void theFirstOfSeveralGracesEndsTheRun() throws Exception {
    StopSignal urgent = StopSignal.withGrace(Duration.ZERO);
    Caller<?> caller = call(() -> jobs.stopOn(urgent).forEach(range(9), i -> gate.pass()));
    gate.awaitArrivals(2);
    caller.awaitBlocked();
    signal.stop();
    urgent.stop();
    clock.advance(Duration.ZERO);
    assertThat(stopped(caller).unstarted()).isEqualTo(List.of(2, 3, 4, 5, 6, 7, 8));
  }

  /** Job 0 has a nested run that stops at once, and job 1 is in a call. */
  private Caller<?> stopANestedRun(Jobs outer) throws InterruptedException {
    Gate nested = new Gate();
    CountDownLatch failed = new CountDownLatch(1);
    Jobs watched = outer.listener(new FinishListener((index, failure) -> failed.countDown()));
    Job<Integer, Integer, RuntimeException> job =
        i -> {
          if (i == 0) {
            jobs.forEach(range(9), inner -> nested.pass());
          }
          seen.add(gate.pass(i));
          return i;
        };
    Caller<?> caller = call(() -> watched.map(range(3), job).outcomes().forEach(outcome -> {}));
    nested.awaitArrivals(2);
    caller.awaitBlocked();
    gate.awaitArrivals(1);
    signal.stop();
    nested.open();
    failed.await();
    return caller;
  }

  @Test
  void aNestedRunThatStopsIsNotRetriedAndCostsNoOtherJobItsGrace() throws Exception {
    Caller<?> caller =
        stopANestedRun(jobs.failFast().retry(Retry.attempts(9).backoff(GRACE, GRACE)));
    gate.open();
    assertThat(stopped(caller).unstarted()).isEqualTo(List.of(2));
    assertThat(seen).containsExactly(1);
  }

  @Test
  void listenersDoNotHearThatAResultAfterAGapWasDelivered() throws Exception {
    assertThat(signal.isStopped()).isFalse();
    Queue<Long> delivered = new ConcurrentLinkedQueue<>();
    JobListener listener =
        new JobListener() {
          @Override
          public void delivered(long index) {
            delivered.add(index);
          }
        };
    Caller<?> caller = stopANestedRun(jobs.listener(listener));
    gate.open();
    assertThat(stopped(caller).delivered()).isZero();
    assertThat(delivered).doesNotContain(1L);
  }

  @Test
  void aRunWhoseNestedRunHasStoppedCanStillBeInterrupted() throws Exception {
    Caller<?> caller = stopANestedRun(jobs);
    assertThat(signal.isStopped()).isTrue();
    caller.thread().interrupt();
    gate.awaitInterrupts(1);
    assertThat(caller.failure()).isInstanceOf(InterruptedException.class);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aJobThatAStopHasLeftOutTakesTheJobsOfItsKeyWithIt(boolean inOrder) throws Exception {
    Queue<Integer> ran = new ConcurrentLinkedQueue<>();
    Job<Integer, Integer, RuntimeException> job =
        i -> {
          ran.add(gate.pass(i));
          Throwable nested =
              i == 0 ? catchThrowable(() -> jobs.forEach(range(1), inner -> {})) : null;
          if (nested != null) {
            nested.addSuppressed(boom);
            throw new IllegalStateException("wrapped", nested);
          }
          return i;
        };
    Limiter adaptive = Limiter.adaptive(1, 8, e -> true);
    adaptive.resize(8);
    Jobs outer =
        (inOrder ? jobs : jobs.completionOrder()).retry(Retry.attempts(3)).limiter(adaptive);
    Caller<?> caller = call(() -> outer.map(range(3), job).serialBy(i -> i / 2).forEach(seen::add));
    stopAfter(2);
    assertThat(stopped(caller).delivered()).isEqualTo(seen.size());
    assertThat(ran).containsExactlyInAnyOrder(0, 2);
    assertThat(stopped(caller).unstarted()).isEqualTo(List.of(1));
    assertThat(stopped(caller).getSuppressed()).contains(boom);
    assertThat(adaptive.permits()).isEqualTo(8);
    assertThat(List.copyOf(seen)).isEqualTo(inOrder ? List.of() : List.of(2));
  }

  @Test
  void aSinkThatIsRefusedByAGroupOnTheSameSignalCostsNoJobItsGrace() throws Exception {
    try (TaskGroup<RuntimeException> group = jobs.group()) {
      Sink<Integer, IOException> sink =
          i -> {
            gate.awaitArrivals(1);
            signal.stop();
            try {
              group.fork(() -> i);
            } catch (RunStoppedException e) {
              throw new IOException(e);
            } finally {
              gate.open();
            }
          };
      Caller<?> caller =
          call(
              () ->
                  jobs.map(range(2), (Integer i) -> i == 0 ? i : gate.pass(i))
                      .onDiscard(seen::add)
                      .forEach(sink));
      assertThat(stopped(caller).delivered()).isZero();
    }
    assertThat(seen).containsExactly(1);
    assertThat(gate.interrupts()).isZero();
  }

  @Test
  void theExceptionCanBeSerializedWithoutItsInputs() throws Exception {
    Caller<?> caller =
        call(
            () ->
                jobs.forEach(List.of(new Object(), new Object(), new Object()), i -> gate.pass()));
    stopAfter(2);
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (ObjectOutputStream out = new ObjectOutputStream(bytes)) {
      out.writeObject(stopped(caller));
    }
    RunStoppedException copy =
        (RunStoppedException)
            new ObjectInputStream(new ByteArrayInputStream(bytes.toByteArray())).readObject();
    assertThat(copy).hasMessage("the run was stopped; results delivered: 2");
    assertThat(copy.unstarted()).isEmpty();
  }

  @Test
  void aNegativeGraceIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> StopSignal.withGrace(ofSeconds(-1)))
        .withMessage("grace must not be negative, but is PT-1S");
  }
}
