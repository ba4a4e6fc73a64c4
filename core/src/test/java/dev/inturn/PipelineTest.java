package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.io.OutputGroup;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.SubmissionPublisher;
import java.util.concurrent.atomic.AtomicInteger;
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
}
