package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Audit.Caller;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class BatchesTest {
  private static final Duration WAIT = Duration.ofSeconds(10);

  @RegisterExtension final Audit audit = new Audit();
  private final FakeClock clock = new FakeClock();
  private final Jobs jobs = audit.watch(Jobs.atMost(3)).clock(clock);
  private final Gate gate = new Gate();
  private final IOException boom = new IOException("boom");
  private final BlockingQueue<List<Integer>> batches = new LinkedBlockingQueue<>();
  private final Queue<Object> discarded = new ConcurrentLinkedQueue<>();
  private final List<Object> seen = new ArrayList<>();

  private List<Integer> failOn(int bad, List<Integer> batch) throws IOException {
    if (batch.contains(bad)) {
      throw boom;
    }
    return batch;
  }

  @Test
  void aBatchStartsWhenItIsFullOrTheInputsEnd() throws Exception {
    jobs.forEachBatch(range(5), 2, WAIT, batches::add);
    assertThat(batches).containsExactlyInAnyOrder(List.of(0, 1), List.of(2, 3), List.of(4));
    assertThat(clock.alarms()).isZero();
  }

  @Test
  void aSourcesFailureThatEndsTheRunAtOnceStartsNoLastBatch() {
    RuntimeException broken = new IllegalStateException();
    Stream<Integer> source =
        Stream.iterate(
            0,
            i -> {
              throw broken;
            });
    assertThatThrownBy(() -> jobs.failFast().forEachBatch(source, 2, WAIT, batches::add))
        .isSameAs(broken);
    assertThat(batches).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBatchStartsWhenItsFirstInputHasWaitedWhileTheSourceIsSilent(boolean onCallerThread)
      throws Exception {
    BlockingQueue<Optional<Integer>> source = new LinkedBlockingQueue<>();
    Inputs<Integer, RuntimeException> inputs =
        Inputs.untilNull(() -> gate.pass(source).take().orElse(null));
    Jobs reading = onCallerThread ? jobs.readOnCallerThread() : jobs;
    gate.open();
    Caller<?> caller =
        Audit.call(
            () -> {
              reading.forEachBatch(inputs, 9, WAIT, batches::add);
              return "done";
            });
    source.add(Optional.of(0));
    clock.advance(WAIT.dividedBy(2));
    source.add(Optional.of(1));
    gate.awaitArrivals(3);
    assertThat(batches).isEmpty();
    clock.advance(WAIT.dividedBy(2));
    assertThat(batches.take()).containsExactly(0, 1);
    source.add(Optional.empty());
    caller.result();
    assertThat(batches).isEmpty();
  }

  @Test
  void aSourcesFailureFollowsTheResultsOfItsUnfinishedBatch() {
    var first = jobs.map(range(9), (Integer i) -> failOn(3, List.of(i)).get(0));
    assertThatThrownBy(() -> jobs.mapBatches(first, 2, WAIT, batch -> batch).forEach(seen::add))
        .isSameAs(boom);
    assertThat(seen).containsExactly(0, 1, 2);
  }

  @Test
  void aFailureNamesTheFirstInputOfItsBatch() {
    Results<Integer, Integer, IOException> results =
        jobs.mapBatches(range(9), 3, WAIT, batch -> failOn(4, batch));
    assertThatThrownBy(() -> results.forEach(seen::add)).isSameAs(boom);
    assertThat(seen).containsExactly(0, 1, 2);
    assertThat(((FailureTrace) boom.getSuppressed()[0]).index()).isEqualTo(3);
  }

  @Test
  void outcomesComePerInputAndRetriesCountBatches() throws Exception {
    Results<Integer, Integer, IOException> results =
        jobs.retry(Retry.attempts(2)).mapBatches(range(5), 2, WAIT, batch -> failOn(3, batch));
    List<Outcome<Integer, Integer>> outcomes = results.outcomes().toList();
    assertThat(outcomes).map(Outcome::index).containsExactly(0L, 1L, 2L, 3L, 4L);
    assertThat(outcomes).map(Outcome::input).isEqualTo(range(5));
    assertThat(outcomes).map(Outcome::attempts).containsExactly(1, 1, 2, 2, 1);
    assertThat(outcomes).filteredOn(Outcome.Failure.class::isInstance).hasSize(2);
  }

  @Test
  void aListOfTheWrongLengthFailsTheBatchAndIsDiscarded() {
    Results<Integer, Integer, RuntimeException> results =
        jobs.mapBatches(range(3), 3, WAIT, batch -> batch.subList(0, 2));
    assertThatThrownBy(results.onDiscard(discarded::add)::toList)
        .hasMessage("the job returned 2 results for a batch of 3 inputs");
    assertThat(discarded).containsExactly(0, 1);
  }

  @Test
  void theRestOfABatchIsDiscardedWhenTheConsumerStops() throws Exception {
    Results<Integer, Integer, RuntimeException> results =
        jobs.mapBatches(range(4), 4, WAIT, batch -> batch);
    assertThat(results.onDiscard(discarded::add).first(i -> i == 1)).contains(1);
    assertThat(discarded).containsExactly(0, 2, 3);
  }

  @Test
  void aBatchWaitsOnlyForEarlierOnesThatShareAKey() throws Exception {
    Job<List<String>, List<String>, RuntimeException> job =
        batch -> {
          if (batch.contains("a")) {
            gate.pass();
          }
          discarded.add(String.join("", batch));
          if (batch.contains("e")) {
            gate.open();
          }
          return batch;
        };
    List<String> inputs = List.of("a", "b", "c", "b", "d", "e");
    assertThat(jobs.mapBatches(inputs, 2, WAIT, job).serialBy(key -> key).toList())
        .isEqualTo(inputs);
    assertThat(discarded).containsExactly("de", "ab", "cb");
  }

  @Test
  void badSizesAreRefusedByName() {
    assertThatThrownBy(() -> jobs.mapBatches(range(1), 0, WAIT, batch -> batch))
        .hasMessageContainingAll("size", "0");
    assertThatThrownBy(() -> jobs.forEachBatch(range(1), 1, Duration.ZERO, batch -> {}))
        .hasMessageContainingAll("maxWait", "PT0S");
  }

  @Test
  void aBatchIsQueuedFromWhenItFallsDue() throws Exception {
    CompletableFuture<RunInfo> run = new CompletableFuture<>();
    JobListener listener =
        new JobListener() {
          @Override
          public JobListener forRun(RunInfo info) {
            run.complete(info);
            return this;
          }

          @Override
          public void reported(JobReport report) {
            seen.add(report.queued());
            seen.add(report.run().queuedJobs());
          }
        };
    Limiter limiter = clock.limiter(1);
    limiter.pause(WAIT.multipliedBy(3));
    Iterator<Integer> one = range(1).iterator();
    Inputs<Integer, Exception> inputs =
        Inputs.untilNull(() -> one.hasNext() ? one.next() : gate.pass(null));
    Jobs limited = jobs.limiter(limiter).listener(listener);
    Caller<?> caller =
        Audit.call(() -> limited.mapBatches(inputs, 9, WAIT, all -> all).first(i -> true));
    gate.awaitArrivals(1);
    clock.advance(WAIT);
    assertThat(run.get().queuedJobs()).isOne();
    clock.advance(WAIT.multipliedBy(2));

    caller.result();
    assertThat(seen).containsExactly(WAIT.multipliedBy(2), 0L);
  }
}
