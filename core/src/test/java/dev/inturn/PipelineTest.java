package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.engine.queue.TurnSignal;
import dev.inturn.io.OutputGroup;
import java.io.IOException;
import java.nio.channels.ClosedChannelException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.SubmissionPublisher;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The results of one run as the inputs of another. */
final class PipelineTest {
  @RegisterExtension final Audit audit = new Audit();
  private final Jobs jobs = audit.watch(Jobs.atMost(2));
  private final Gate gate = new Gate();
  private final IOException boom = new IOException("boom");
  private final List<Object> seen = new ArrayList<>();
  private final Queue<Object> discarded = new ConcurrentLinkedQueue<>();

  private Jobs last(boolean onCallerThread) {
    return onCallerThread ? jobs.readOnCallerThread() : jobs;
  }

  private Integer failAt(int bad, int input) throws IOException {
    if (input == bad) {
      throw boom;
    }
    return input;
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anEarlierStagesExceptionIsCaughtAsItIsAfterTheResultsBeforeIt(boolean onCallerThread)
      throws InterruptedException {
    var first = jobs.map(range(9), (Integer i) -> failAt(3, i));
    var second = jobs.flatMap(first, i -> Stream.of(i, i));
    try {
      last(onCallerThread).map(second, i -> -i).forEach(seen::add);
    } catch (IOException e) {
      seen.add(e);
    }
    assertThat(seen).containsExactly(0, 0, -1, -1, -2, -2, boom);
    assertThat(((FailureTrace) boom.getSuppressed()[0]).index()).isEqualTo(3);
  }

  @Test
  void aPipelineIsLazyAndAnUnreadOneClosesItsSource() {
    AtomicInteger closed = new AtomicInteger();
    var first = jobs.map(Stream.of(0).onClose(closed::incrementAndGet), (Integer i) -> i);
    jobs.map(first, i -> i).stream().close();
    assertThat(audit.threadsMade()).isZero();
    assertThat(closed).hasValue(1);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aFailureCancelsTheEarlierStageBeforeItHasItsTurn(boolean onCallerThread) {
    var first = jobs.map(range(9), (Integer i) -> i < 2 ? i : gate.pass(i));
    Job<Integer, Integer, IOException> second =
        i -> {
          if (i == 0) {
            gate.awaitInterrupts(2);
          } else {
            gate.awaitArrivals(2);
          }
          return failAt(1, i);
        };
    assertThatThrownBy(() -> last(onCallerThread).map(first, second).forEach(seen::add))
        .isSameAs(boom);
    assertThat(seen).containsExactly(0);
  }

  @Test
  void aResultThatTheNextStageNeverStartedGoesToItsOwnStagesDiscard() {
    Job<Integer, Integer, RuntimeException> open =
        i -> {
          if (i == 8) {
            gate.open();
          }
          return i;
        };
    var first = audit.watch(Jobs.atMost(1)).map(range(9), open).onDiscard(discarded::add);
    Jobs one = audit.watch(Jobs.atMost(1).window(3));
    assertThatThrownBy(() -> one.forEach(first, i -> failAt(0, gate.pass(i)))).isSameAs(boom);
    assertThat(discarded).containsExactlyInAnyOrder(1, 2, 3, 4, 5, 6, 7, 8);
  }

  @Test
  void aCleanUpOfAnEarlierStageThatThrowsIsNotLost() {
    RuntimeException unclean = new IllegalStateException();
    Stream<Integer> source =
        Stream.iterate(0, i -> i + 1)
            .onClose(
                () -> {
                  throw unclean;
                });
    var first = jobs.map(source, (Integer i) -> i);
    assertThatThrownBy(() -> jobs.map(first, i -> i).first(i -> true)).isSameAs(unclean);
  }

  @Test
  void stagesShareALimiterOfOneAlsoInsideAJob() throws Exception {
    Jobs shared = jobs.window(1).limiter(audit.limiter(1));
    Job<Integer, List<Integer>, RuntimeException> pipeline =
        i -> shared.map(shared.flatMap(range(3), j -> Stream.of(j, j)), j -> j).toList();
    assertThat(shared.map(range(2), pipeline).toList()).containsOnly(List.of(0, 0, 1, 1, 2, 2));
  }

  @Test
  void onlyTheStageThatAsksForAContextNeedsACarrier() throws Exception {
    ThreadLocal<String> tenant = new ThreadLocal<>();
    tenant.set("ours");
    Stream<String> source = Stream.of(0).map(i -> tenant.get());
    var first = jobs.context(ContextCarrier.of(tenant)).map(source, s -> s + " " + tenant.get());
    assertThat(jobs.map(first, s -> s + " " + tenant.get()).toList())
        .containsExactly("ours ours null");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void anyStageHasTheWholePipelineReadOnTheCallersThread(boolean firstAsks) throws Exception {
    Stream<Thread> readers = Stream.generate(Thread::currentThread).limit(200);
    var first = last(firstAsks).map(readers, (Thread reader) -> reader);
    last(!firstAsks).map(first, reader -> reader).forEach(seen::add);
    assertThat(seen).hasSize(200).containsOnly(Thread.currentThread());
  }

  @Test
  void onTheCallersThreadAResultDoesNotWaitForAnEarlierStage() throws Exception {
    var first = last(true).map(Stream.of(0, 1), (Integer i) -> i == 0 ? i : gate.pass(i));
    jobs.map(first, i -> i)
        .forEach(
            result -> {
              seen.add(result);
              gate.open();
            });
    assertThat(seen).containsExactly(0, 1);
  }

  @Test
  void readingOnTheCallersThreadIsRefusedWhereThereIsNothingToRead() {
    Jobs caller = last(true);
    var published = jobs.map(new SubmissionPublisher<Integer>(), (Integer i) -> i);
    List<Runnable> refused =
        List.of(
            caller::sequencer,
            caller::group,
            OutputGroup.builder(caller)::open,
            () -> caller.map(new SubmissionPublisher<Integer>(), i -> i),
            () -> caller.map(published, i -> i));
    for (Runnable call : refused) {
      assertThatThrownBy(call::run).hasMessageContaining("readOnCallerThread");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theSourceIsClosedAfterTheLastStageHasEnded(boolean onCallerThread) throws Exception {
    Queue<String> log = new ConcurrentLinkedQueue<>();
    var first = jobs.map(Stream.of(0).onClose(() -> log.add("closed")), (Integer i) -> i);
    // The batch is cut when the first stage has ended.
    last(onCallerThread).forEachBatch(first, 9, Duration.ofDays(1), batch -> log.add("job"));
    assertThat(log).containsExactly("job", "closed");
  }

  /** The interrupt of the first stage's last job closes a channel for the second stage. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theFailureBehindTheDamageToALaterStageIsThrown(boolean failFast) {
    ClosedChannelException damage = new ClosedChannelException();
    CountDownLatch secondStageRuns = new CountDownLatch(1);
    Job<Integer, Integer, IOException> one =
        i -> {
          if (i == 1) {
            secondStageRuns.await();
            gate.awaitArrivals(1);
          }
          return i == 2 ? gate.pass(i) : failAt(1, i);
        };
    Job<Integer, Integer, IOException> two =
        i -> {
          secondStageRuns.countDown();
          gate.awaitInterrupts(1);
          throw damage;
        };
    var first = (failFast ? jobs.failFast() : jobs).map(range(3), one);

    assertThatThrownBy(jobs.map(first, two)::toList).isSameAs(boom).hasSuppressedException(damage);
    assertThat(((FailureTrace) boom.getSuppressed()[0]).index()).isOne();
  }

  @Test
  void firstIgnoresAFailureOfAnEarlierStageThatComesAfterItsMatch() throws Exception {
    CountDownLatch failed = new CountDownLatch(1);
    Jobs failing =
        jobs.failFast()
            .listener(
                new FinishListener(
                    (index, failure) -> {
                      if (failure != null) {
                        failed.countDown();
                      }
                    }));
    var first = failing.map(range(2), (Integer i) -> i == 0 ? i : failAt(1, gate.pass(i)));
    Predicate<Integer> match =
        i -> {
          gate.open();
          Audit.until(() -> failed.getCount() == 0);
          return true;
        };
    assertThat(jobs.map(first, i -> i).first(match)).contains(0);
  }

  @ParameterizedTest
  @ValueSource(strings = {"stages", "caller", "run in between"})
  void aJobLendsItsPermitToAHelpersRunThatNeedsItFurtherIn(String shape) throws Exception {
    Jobs limited = jobs.limiter(audit.limiter(1));
    var inner = limited.map(Stream.of(1, 2), (Integer i) -> i);
    Action<Exception> part =
        shape.equals("run in between")
            ? () -> jobs.forEach(range(1), i -> inner.forEach(seen::add))
            : () -> last(shape.equals("caller")).map(inner, i -> i).forEach(seen::add);
    limited.forEach(range(1), i -> Threading.HELPER.run(audit, part));
    assertThat(seen).containsExactly(1, 2);
  }

  @Test
  void toListReadsOneWindowAheadOfItsJobs() throws Exception {
    AtomicInteger read = new AtomicInteger();
    var first = jobs.window(4).map(range(999), (Integer i) -> read.incrementAndGet());
    Audit.Caller<?> caller = Audit.call(jobs.map(first, (Integer i) -> gate.pass(i))::toList);
    gate.awaitArrivals(2);
    Audit.until(
        () ->
            read.get() >= 64
                && audit.liveThreads().noneMatch(t -> t.getState() == Thread.State.RUNNABLE));

    assertThat(read).hasValueLessThanOrEqualTo(2 + 64 + 4);
    gate.open();
    caller.result();
  }

  @Test
  void eachStageThatAFailurePassesAddsATraceAndItCountsOnce() {
    var first = jobs.map(range(9), (Integer i) -> failAt(3, i));
    var second = jobs.flatMap(first, i -> Stream.of(i, i));
    assertThatThrownBy(jobs.map(second, i -> i)::toList).isSameAs(boom);

    assertThat(boom.getSuppressed())
        .extracting(Throwable::getMessage)
        .containsExactly(
            "failed at input index 3", "failed at input index 3", "failed at input index 6");
  }

  @Test
  void onTheCallersThreadEarlierStagesGoOnWhileTheLastIsFull() throws Exception {
    Gate middle = new Gate();
    var first = last(true).map(Stream.of(0, 1, 2, 3), (Integer i) -> i < 2 ? i : gate.pass(i));
    var second = jobs.map(first, (Integer i) -> i < 2 ? i : middle.pass(i));
    Job<Integer, Integer, RuntimeException> third =
        i -> {
          gate.open();
          middle.awaitArrivals(i == 0 ? 2 : 0);
          middle.open();
          return i;
        };
    assertThat(jobs.window(1).map(second, third).toList()).isEqualTo(range(4));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aJobsOwnInterruptedExceptionComesAfterTheResultsBeforeIt(boolean onCallerThread) {
    InterruptedException own = new InterruptedException();
    Job<Integer, Integer, RuntimeException> one =
        i -> {
          if (i == 1) {
            throw own;
          }
          return i;
        };
    // The batch is cut when the first stage has ended.
    var second =
        last(onCallerThread).mapBatches(jobs.map(range(2), one), 9, Duration.ofDays(1), all -> all);
    assertThatThrownBy(() -> second.forEach(seen::add)).isSameAs(own);
    assertThat(seen).containsExactly(0);
  }

  @Test
  void aLaterStagesOwnCancellationIsNoDamageOfAnEarlierStage() {
    CancellationException own = new CancellationException();
    Job<Integer, Integer, IOException> one =
        i -> {
          gate.awaitArrivals(i == 1 ? 1 : 0);
          return i == 2 ? gate.pass(i) : failAt(1, i);
        };
    Job<Integer, Integer, IOException> two =
        i -> {
          gate.awaitInterrupts(1);
          throw own;
        };
    assertThatThrownBy(jobs.map(jobs.map(range(3), one), two)::toList).isSameAs(own);
  }

  @Test
  void aFailureToCloseTheSourceIsThrownEvenIfItLooksLikeAnInterrupt() {
    RuntimeException unclean = new CancellationException();
    Stream<Integer> source =
        Stream.of(0)
            .onClose(
                () -> {
                  throw unclean;
                });
    assertThatThrownBy(jobs.map(jobs.map(source, (Integer i) -> i), i -> i)::toList)
        .isSameAs(unclean);
  }

  @Test
  void aHookThatEndsAnEarlierStageIsHeardAlthoughFirstHasMatched() {
    RuntimeException broken = new IllegalStateException();
    JobListener listener =
        new FinishListener(
            (index, failure) -> {
              if (index == 1) {
                throw broken;
              }
            });
    Gate third = new Gate();
    Jobs three = audit.watch(Jobs.atMost(3)).listener(listener);
    var first = three.map(range(3), (Integer i) -> i == 0 ? i : (i == 1 ? gate : third).pass(i));
    Predicate<Integer> match =
        i -> {
          assertThatCode(() -> third.awaitArrivals(1)).doesNotThrowAnyException();
          gate.open();
          Audit.until(() -> third.interrupts() == 1);
          return true;
        };
    assertThatThrownBy(() -> jobs.map(first, i -> i).first(match)).isSameAs(broken);
  }

  @Test
  void aCallerThatReadsAndCollectsSleepsWhileAnEarlierStageWorks() throws Exception {
    Thread caller = Thread.currentThread();
    Jobs reading = jobs.readOnCallerThread();
    Job<Integer, Integer, RuntimeException> awaitsSleep =
        i -> {
          Audit.until(() -> LockSupport.getBlocker(caller) instanceof TurnSignal);
          return i;
        };
    var first = reading.map(Stream.of(0, 1), awaitsSleep);
    assertThat(reading.map(first, i -> i).toList()).containsExactly(0, 1);
  }
}
