package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static java.util.concurrent.CompletableFuture.completedFuture;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Jobs that return a future, where a time-out or a cancel meets them at an awkward moment. */
final class FuturesTest {
  private static final Duration LIMIT = Duration.ofSeconds(10);

  @RegisterExtension final Audit audit = new Audit();
  private final FakeClock clock = new FakeClock();
  private final Jobs jobs = audit.watch(Jobs.atMost(2)).clock(clock);
  private final CompletableFuture<Integer> never = new CompletableFuture<>();

  @Test
  void aTimeOutOfAFutureSparesTheJobThatItsThreadHasGoneOnTo() throws Exception {
    List<Outcome<Integer, Boolean>> outcomes =
        jobs.timeout(LIMIT)
            .mapAsync(
                List.of(0, 1),
                (Integer i) -> {
                  clock.advance(LIMIT.dividedBy(2));
                  return i == 0
                      ? new CompletableFuture<Boolean>()
                      : completedFuture(Thread.interrupted());
                })
            .outcomes()
            .toList();
    assertThat(((Outcome.Failure<?, ?>) outcomes.get(0)).exception())
        .isInstanceOf(JobTimeoutException.class);
    assertThat(((Outcome.Success<?, ?>) outcomes.get(1)).value()).isEqualTo(false);
  }

  @Test
  void toListIsWokenByAFutureThatCompletesAfterOthersWereCollected() throws Exception {
    List<CompletableFuture<Integer>> replies = List.of(completedFuture(0), never);
    Audit.Caller<List<Integer>> caller = Audit.call(() -> jobs.mapAsync(replies, r -> r).toList());
    Audit.until(
        () ->
            never.getNumberOfDependents() > 0
                && audit.liveThreads().allMatch(t -> t.getState() != Thread.State.RUNNABLE));
    caller.awaitBlocked();
    never.complete(1);
    assertThat(caller.result()).containsExactly(0, 1);
  }

  @Test
  void aFutureThatIsReturnedAfterItsTimeOutIsCancelled() {
    Results<Integer, Integer, Exception> results =
        jobs.timeout(LIMIT)
            .mapAsync(
                List.of(0),
                i -> {
                  clock.advance(LIMIT);
                  return never;
                });
    assertThatThrownBy(results::toList).isInstanceOf(JobTimeoutException.class);
    assertThat(never).isCancelled();
  }

  @Test
  void aFutureThatIsReturnedAfterTheRunHasEndedIsCancelled() throws Exception {
    try (Sequencer<Exception> sequencer = jobs.sequencer()) {
      sequencer.submitAsync(
          () -> {
            sequencer.cancel();
            return never;
          },
          result -> {});
      assertThatThrownBy(sequencer::join).hasMessage("cancelled");
    }
    assertThat(never).isCancelled();
  }

  @Test
  void aFutureThatRefusesItsCancelIsNotWaitedForAndItsResultIsDiscarded() {
    CompletableFuture<Integer> stubborn =
        new CompletableFuture<>() {
          @Override
          public boolean cancel(boolean interrupt) {
            return false;
          }
        };
    RuntimeException boom = new RuntimeException();
    List<Integer> discarded = new ArrayList<>();
    Results<Integer, Integer, Exception> results =
        jobs.failFast()
            .mapAsync(
                List.of(0, 1),
                i -> i == 0 ? stubborn : CompletableFuture.<Integer>failedFuture(boom));
    assertThatThrownBy(results.onDiscard(discarded::add)::toList).isSameAs(boom);
    stubborn.complete(7);
    assertThat(discarded).containsExactly(7);
  }

  @Test
  void oneThreadCallsTheJobsInOrderHoweverLongTheBacklog() throws Exception {
    Set<Thread> callers = ConcurrentHashMap.newKeySet();
    Queue<Integer> calls = new ConcurrentLinkedQueue<>();
    audit
        .watch(Jobs.atMost(64))
        .mapAsync(
            range(20_000),
            (Integer i) -> completedFuture(callers.add(Thread.currentThread()) == calls.add(i)))
        .toList();

    assertThat(callers).hasSize(1);
    assertThat(List.copyOf(calls)).isEqualTo(range(20_000));
  }
}
