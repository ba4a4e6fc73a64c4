package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Audit.Caller;
import dev.inturn.engine.base.Throwables;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is particular to sources and terminal calls. */
final class ResultsTest {
  @RegisterExtension final Audit audit = new Audit();
  private final Jobs jobs = audit.watch(Jobs.atMost(4));
  private final Gate gate = new Gate();
  private final IOException boom = new IOException("boom");
  private final Queue<Object> discarded = new ConcurrentLinkedQueue<>();

  private static Stream<Integer> endless() {
    return Stream.iterate(0, i -> i + 1);
  }

  private static Stream<Integer> throwingAt(int bad, Throwable failure) {
    return endless()
        .peek(
            i -> {
              if (i == bad) {
                throw Throwables.<RuntimeException>rethrow(failure);
              }
            });
  }

  private Integer failAt(int bad, int input) throws IOException {
    if (input == bad) {
      throw boom;
    }
    return input;
  }

  @Test
  void resultAndFailureArriveWhileADeafSourceIsSilent() {
    Semaphore input = new Semaphore(2);
    Semaphore silent = new Semaphore(0);
    AtomicInteger read = new AtomicInteger();
    Stream<Integer> source =
        Stream.generate(
            () -> {
              silent.release();
              input.acquireUninterruptibly();
              return read.getAndIncrement();
            });
    List<Integer> seen = new ArrayList<>();
    Job<Integer, Integer, IOException> job =
        i -> {
          silent.acquire(i * 3);
          return failAt(1, i);
        };
    assertThatThrownBy(() -> jobs.map(source, job).forEach(seen::add)).isSameAs(boom);
    assertThat(seen).containsExactly(0);

    input.release(9);
    Audit.until(audit::noThreadAlive);
    assertThat(read).as("the abandoned read is the last").hasValue(3);
  }

  @Test
  void aSourcesFailureFollowsItsResultsAndTheSourceIsClosed() {
    RuntimeException broken = new IllegalStateException();
    AtomicInteger closed = new AtomicInteger();
    Stream<Integer> source =
        endless()
            .map(
                i -> {
                  if (i == 3) {
                    throw broken;
                  }
                  return i;
                })
            .onClose(closed::incrementAndGet);
    List<Integer> seen = new ArrayList<>();
    assertThatThrownBy(() -> jobs.map(source, i -> i).forEach(seen::add)).isSameAs(broken);
    assertThat(seen).isEqualTo(range(3));
    assertThat(closed).hasValue(1);
  }

  @Test
  @Tag("slow")
  void anEndlessFlatMapIsReadOnlyAsFarAsTheWindow() throws Exception {
    AtomicInteger read = new AtomicInteger();
    Stream<Integer> source = Stream.of(0).flatMap(i -> endless()).peek(i -> read.incrementAndGet());
    assertThat(jobs.window(5).map(source, i -> i).first(i -> i == 10)).contains(10);
    assertThat(read).hasValueBetween(11, 15);
  }

  @Test
  void toListIsNotHeldUpByTheDefaultWindow() throws Exception {
    for (boolean streamed : new boolean[] {false, true}) {
      CountDownLatch rest = new CountDownLatch(19_999);
      Job<Integer, Integer, RuntimeException> job =
          i -> {
            if (i == 0) {
              rest.await();
            }
            rest.countDown();
            return i;
          };
      List<Integer> inputs = range(20_000);
      assertThat((streamed ? jobs.map(inputs.stream(), job) : jobs.map(inputs, job)).toList())
          .isEqualTo(inputs);
    }
  }

  @Test
  void aFailedToListDiscardsWhatItHad() {
    Results<Integer, Integer, IOException> results =
        jobs.window(1).map(endless(), i -> failAt(3, i));
    assertThatThrownBy(() -> results.onDiscard(discarded::add).toList()).isSameAs(boom);
    assertThat(discarded).containsExactly(0, 1, 2);
  }

  @Test
  void firstDiscardsWhatItPassesOverAndIgnoresFailuresWhenKeepingGoing() throws Exception {
    Results<Integer, Integer, IOException> results =
        jobs.keepGoing().map(range(9), i -> i > 2 ? gate.pass(i) : failAt(1, i));
    assertThat(results.onDiscard(discarded::add).first(i -> i == 2)).contains(2);
    assertThat(discarded).containsExactly(0);
    assertThat(audit.noThreadAlive()).isTrue();
    assertThat(jobs.map(range(9), i -> i).first(i -> false)).isEmpty();
  }

  @Test
  void outcomesTurnFailuresIntoValues() throws Exception {
    List<Outcome<Integer, Integer>> outcomes =
        jobs.retry(Retry.attempts(3))
            .map(List.of(7, 8, 9), (Integer i) -> failAt(8, i))
            .outcomes()
            .toList();
    assertThat(outcomes).map(Outcome::index).containsExactly(0L, 1L, 2L);
    assertThat(outcomes).map(Outcome::input).containsExactly(7, 8, 9);
    assertThat(outcomes).map(Outcome::attempts).containsExactly(1, 3, 1);
    assertThat(((Outcome.Failure<?, ?>) outcomes.get(1)).exception()).isSameAs(boom);
    assertThat(((Outcome.Success<?, ?>) outcomes.get(2)).value()).isEqualTo(9);
  }

  @Test
  void aStreamIsLazyAndClosesItsSource() {
    AtomicInteger closed = new AtomicInteger();
    jobs.map(endless().onClose(closed::incrementAndGet), i -> i).stream().close();
    assertThat(audit.threadsMade()).isZero();
    assertThat(closed).hasValue(1);
  }

  @Test
  void aStreamWrapsOnlyCheckedExceptions() {
    assertThatThrownBy(() -> jobs.map(range(3), i -> failAt(1, i)).stream().toList())
        .isInstanceOf(CompletionException.class)
        .hasCause(boom);
    assertThatThrownBy(() -> jobs.map(range(3), i -> 1 / i).stream().toList())
        .isInstanceOf(ArithmeticException.class);
  }

  @Test
  void endingTheLastStageEndsTheFirst() throws Exception {
    Stream<Integer> first = jobs.map(endless(), i -> i == 0 ? i : gate.pass(i)).stream();
    Job<Integer, Integer, RuntimeException> second =
        i -> {
          gate.awaitArrivals(4);
          return i;
        };
    assertThat(jobs.map(first, second).first(i -> true)).contains(0);
    assertThat(gate.interrupts()).isEqualTo(4);
  }

  @Test
  void aStreamClosedUnderItsReaderDoesNotLookComplete() throws Exception {
    Stream<Integer> stream = jobs.map(range(2), (Integer i) -> gate.pass(i)).stream();
    Caller<List<Integer>> reader = Audit.call(stream::toList);
    gate.awaitArrivals(2);
    stream.close();
    assertThat(reader.failure()).isInstanceOf(CancellationException.class);
  }

  @Test
  void aDroppedStreamIsCancelled() throws Exception {
    assertThat(jobs.map(range(2), i -> i == 0 ? i : gate.pass(i)).stream().findFirst()).contains(0);
    gate.awaitArrivals(1);
    Audit.until(
        () -> {
          System.gc();
          return gate.interrupts() == 1;
        });
  }

  @Test
  void aDeliveredResultIsNotKept() throws Exception {
    AtomicReference<WeakReference<Object>> first = new AtomicReference<>();
    jobs.map(range(2), i -> new Object())
        .forEach(
            result -> {
              if (!first.compareAndSet(null, new WeakReference<>(result))) {
                Audit.until(
                    () -> {
                      System.gc();
                      return first.get().refersTo(null);
                    });
              }
            });
    assertThat(first.get().get()).isNull();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void toListLetsGoOfAnInputOfAStreamWhileLaterJobsRun(boolean flat) throws Exception {
    AtomicReference<WeakReference<Object>> first = new AtomicReference<>();
    Stream<int[]> inputs = IntStream.range(0, 5).mapToObj(i -> new int[] {i});
    Job<int[], Integer, Exception> job =
        input -> {
          if (input[0] == 0) {
            first.set(new WeakReference<>(input));
            return 0;
          }
          return gate.pass(input[0]);
        };
    Results<int[], Integer, Exception> results =
        flat ? jobs.flatMap(inputs, input -> Stream.of(job.apply(input))) : jobs.map(inputs, job);
    Caller<List<Integer>> caller = Audit.call(results::toList);
    gate.awaitArrivals(4);
    Audit.until(
        () -> {
          System.gc();
          return first.get().refersTo(null);
        });
    gate.open();
    assertThat(caller.result()).hasSize(5);
  }

  @Test
  void forEachIndexedPairsPositionsWithInputs() throws Exception {
    AtomicLongArray positions = new AtomicLongArray(3);
    jobs.forEachIndexed(List.of(2, 0, 1), (index, input) -> positions.set(input, index));
    assertThat(positions).hasToString("[1, 2, 0]");
    assertThatThrownBy(() -> jobs.forEach(endless(), i -> failAt(5, i))).isSameAs(boom);
  }

  @Test
  void stagesHoldNoThreadAndAreCancelled() throws Exception {
    List<CompletableFuture<Integer>> futures =
        Stream.generate(CompletableFuture<Integer>::new).limit(2000).toList();
    CountDownLatch started = new CountDownLatch(2000);
    Job<Integer, CompletableFuture<Integer>, RuntimeException> job =
        i -> {
          started.countDown();
          return futures.get(i);
        };
    Caller<List<Integer>> caller =
        Audit.call(
            () ->
                audit
                    .watch(Jobs.unlimited())
                    .retry(Retry.attempts(1))
                    .<Integer, Integer>mapAsync(range(2000), job)
                    .toList());
    started.await();
    futures.get(0).completeExceptionally(new CompletionException(boom));
    assertThat(caller.failure()).isSameAs(boom);
    assertThat(futures.subList(1, 2000)).allMatch(CompletableFuture::isCancelled);
    assertThat(audit.threadsMade()).isEqualTo(1);
  }

  @Test
  void aJobThatWaitsForItsKeyHoldsNoSlot() throws Exception {
    Job<Integer, Integer, RuntimeException> job =
        i -> {
          if (i == 9) {
            gate.open();
            return i;
          }
          return gate.pass(i);
        };
    assertThat(audit.watch(Jobs.atMost(2)).map(range(10), job).serialBy(i -> i == 9).toList())
        .isEqualTo(range(10));
  }

  @Test
  void heldWeightStopsJobsFromStarting() throws Exception {
    AtomicInteger started = new AtomicInteger();
    List<Integer> ahead = new ArrayList<>();
    audit
        .watch(Jobs.atMost(1))
        .map(range(20), i -> started.incrementAndGet())
        .weightBudget(30, result -> 10)
        .forEach(
            number -> {
              Audit.until(() -> started.get() >= Math.min(20, number + 2));
              ahead.add(started.get() - number + 1);
            });
    assertThat(ahead).hasSize(20).contains(3).allMatch(held -> held <= 3);
  }

  @Test
  void aNegativeWeightEndsTheRun() {
    assertThatThrownBy(() -> jobs.map(range(3), i -> i).weightBudget(9, r -> -1).forEach(r -> {}))
        .hasMessage("the weight of a result must be at least 0, but is -1");
  }

  @Test
  void aWeigherSeesOnlySuccessesAlsoThroughOutcomes() throws Exception {
    Queue<Integer> weighed = new ConcurrentLinkedQueue<>();
    Results<Integer, Integer, IOException> results =
        jobs.keepGoing()
            .map(range(2), (Integer i) -> failAt(0, i))
            .weightBudget(9, result -> weighed.add(result) ? 1 : 0);
    results.outcomes().forEach(outcome -> {});
    assertThatThrownBy(() -> results.forEach(result -> {})).isSameAs(boom);
    assertThat(weighed).containsExactly(1, 1);
  }

  @Test
  void aSourcesErrorOutranksTheFailuresOfARunThatKeepsGoing() {
    Error error = new StackOverflowError();
    Stream<Integer> source = throwingAt(2, error);
    assertThatThrownBy(() -> jobs.keepGoing().map(source, i -> failAt(0, i)).toList())
        .isSameAs(error)
        .hasSuppressedException(boom);
  }

  @Test
  void anInterruptedCallerStartsNothingAndAStreamKeepsTheFlag() {
    Thread.currentThread().interrupt();
    assertThatThrownBy(() -> jobs.map(endless(), i -> i).stream().findFirst())
        .hasCauseInstanceOf(InterruptedException.class);
    assertThat(Thread.interrupted()).isTrue();
    assertThat(audit.threadsMade()).isZero();
  }

  @Test
  void resultsThatWaitedForTheirTurnAreDiscardedWhenTheRunEnds() {
    Job<Integer, Integer, IOException> job =
        i -> {
          if (i == 3) {
            gate.open();
          }
          return i;
        };
    Sink<Integer, IOException> sink =
        result -> {
          gate.pass();
          throw boom;
        };
    Jobs one = audit.watch(Jobs.atMost(1));
    assertThatThrownBy(() -> one.map(range(4), job).onDiscard(discarded::add).forEach(sink))
        .isSameAs(boom);
    assertThat(discarded).containsExactlyInAnyOrder(1, 2, 3);
  }

  @Test
  void toListIsWokenByAFailureAndByItsLastResult() throws Exception {
    for (int bad : new int[] {2, -1}) {
      Gate late = new Gate();
      Job<Integer, Integer, IOException> job = i -> failAt(bad, i == 2 ? late.pass(i) : i);
      Audit.Caller<List<Integer>> caller = Audit.call(() -> jobs.map(range(3), job).toList());
      late.awaitArrivals(1);
      caller.awaitBlocked();
      late.open();
      assertThat(bad < 0 ? caller.result() : (Object) caller.failure())
          .isEqualTo(bad < 0 ? range(3) : boom);
    }
  }

  @Test
  void aSourcesFailureCancelsEarlierJobsUnderFailFast() {
    RuntimeException broken = new IllegalStateException();
    Stream<Integer> source = throwingAt(1, broken);
    assertThatThrownBy(() -> jobs.failFast().forEach(source, i -> gate.pass())).isSameAs(broken);
  }

  @Test
  void aSourceThatCannotBeClosedFailsTheRun() {
    RuntimeException broken = new IllegalStateException();
    Stream<Integer> source =
        Stream.of(1)
            .onClose(
                () -> {
                  throw broken;
                });
    assertThatThrownBy(() -> jobs.map(source, i -> i).toList()).isSameAs(broken);
  }

  @Test
  void aSourceThatIsStuckInAReadIsStillClosed() throws Exception {
    Semaphore reading = new Semaphore(0);
    Semaphore closed = new Semaphore(0);
    Stream<Integer> source =
        endless()
            .peek(
                i -> {
                  if (i == 1) {
                    reading.release();
                    closed.acquireUninterruptibly();
                    closed.release();
                  }
                })
            .onClose(closed::release);
    Job<Integer, Integer, RuntimeException> job =
        i -> {
          reading.acquire();
          return i;
        };
    assertThat(jobs.map(source, job).first(i -> true)).contains(0);
    closed.acquire();
    closed.release();
  }
}
