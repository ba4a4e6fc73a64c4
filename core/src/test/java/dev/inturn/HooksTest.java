package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Audit.Caller;
import dev.inturn.engine.base.Throwables;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.SubmissionPublisher;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** The user's hooks: what they hold, what they see, and what their failure does. */
final class HooksTest {
  enum Hook {
    STARTED,
    RETRY_PREDICATE,
    RETRIED,
    WEIGHER,
    FINISHED,
    DELIVERED,
    DISCARD
  }

  @RegisterExtension final Audit audit = new Audit();
  private final ThreadLocal<String> tenant = new ThreadLocal<>();
  private final Jobs jobs =
      audit.watch(Jobs.atMost(2)).limiter(audit.limiter(1)).context(ContextCarrier.of(tenant));
  private final Queue<Object> log = new ConcurrentLinkedQueue<>();

  /** One job that fails once, and whose result is then passed over: every hook is called. */
  private void runWith(Hook hook, boolean async, Action<Exception> body) throws Exception {
    Sink<Hook, RuntimeException> call =
        which -> {
          try {
            if (which == hook) {
              body.run();
            }
          } catch (Exception e) {
            throw Throwables.<RuntimeException>rethrow(e);
          }
        };
    JobListener listener =
        new JobListener() {
          @Override
          public void started(long index, int attempt) {
            quietly(call, Hook.STARTED);
          }

          @Override
          public void retried(long index, Throwable failure, Duration delay) {
            quietly(call, Hook.RETRIED);
          }

          @Override
          public void finished(long index, Throwable failure) {
            quietly(call, Hook.FINISHED);
          }

          @Override
          public void delivered(long index) {
            quietly(call, Hook.DELIVERED);
          }
        };
    AtomicInteger attempts = new AtomicInteger();
    EntryPoint.Loop loop = new EntryPoint.Loop(1, i -> 1 / attempts.getAndIncrement(), r -> {});
    loop.cleanup = result -> quietly(call, Hook.DISCARD);
    loop.weightBudget = 9;
    loop.weigher = result -> quietly(call, Hook.WEIGHER) ? 1 : 0;
    Retry retry = Retry.attempts(2).when(failure -> quietly(call, Hook.RETRY_PREDICATE));
    tenant.set("ours");
    (async ? EntryPoint.ASYNC : EntryPoint.LIST)
        .results(jobs.listener(listener).retry(retry), loop)
        .outcomes()
        .first(outcome -> false);
  }

  private static boolean quietly(Sink<Hook, RuntimeException> call, Hook hook) {
    try {
      call.accept(hook);
      return true;
    } catch (InterruptedException e) {
      throw new AssertionError(e);
    }
  }

  @ParameterizedTest
  @EnumSource
  void aHookHasTheContextAndCanOpenARunOnTheSameLimiter(Hook hook) throws Exception {
    for (boolean async : List.of(false, true)) {
      log.clear();
      runWith(hook, async, () -> jobs.forEach(range(1), i -> log.add(tenant.get())));
      assertThat(log).isNotEmpty().containsOnly("ours");
      assertThat(tenant.get()).isEqualTo("ours");
    }
  }

  @ParameterizedTest
  @EnumSource
  void anErrorFromAHookEndsTheRun(Hook hook) {
    Error error = new NoClassDefFoundError();
    Action<Exception> broken =
        () -> {
          throw error;
        };
    assertThatThrownBy(() -> runWith(hook, false, broken)).isSameAs(error);
  }

  @Test
  void theDiscardOfACancelledJobsResultHoldsNoPermit() throws Exception {
    Gate gate = new Gate();
    Limiter limiter = audit.limiter(1);
    Job<Integer, Integer, RuntimeException> job =
        i -> {
          if (i == 1) {
            assertThatThrownBy(gate::pass).isInstanceOf(InterruptedException.class);
          }
          return i;
        };
    Results<Integer, Integer, RuntimeException> results =
        audit.watch(Jobs.atMost(2)).limiter(limiter).map(range(2), job);
    try (Stream<Integer> stream =
        results.onDiscard(result -> log.add(limiter.availablePermits())).stream()) {
      assertThat(stream.iterator().next()).isZero();
      gate.awaitArrivals(1);
    }
    assertThat(log).containsExactly(1);
  }

  @Test
  void aKeyMovesOnOnlyAfterItsResultIsPublished() throws Exception {
    JobListener listener = new FinishListener((index, failure) -> Thread.yield());
    List<Integer> seen = new ArrayList<>();
    audit
        .watch(Jobs.atMost(8))
        .completionOrder()
        .listener(listener)
        .map(range(2000), (Integer i) -> i)
        .serialBy(i -> i % 2)
        .forEach(seen::add);
    assertThat(seen).hasSize(2000).filteredOn(i -> i % 2 == 0).isSorted();
  }

  @ParameterizedTest
  @EnumSource(names = {"ITERABLE", "STREAM", "PUBLISHER_IN", "PUBLISHER_OUT"})
  void theSourceTheKeyAndTheConsumerHaveTheContext(EntryPoint entry) throws Exception {
    EntryPoint.Loop loop = new EntryPoint.Loop(2, i -> i, result -> log.add("" + tenant.get()));
    loop.onRead = input -> log.add("" + tenant.get());
    loop.key = input -> log.add("" + tenant.get());
    tenant.set("ours");
    entry.run(jobs, loop);
    assertThat(log).hasSizeGreaterThan(3).containsOnly("ours");
  }

  @Test
  void aThreadThatCompletesAStageOrEmitsKeepsItsOwnContext() throws Exception {
    CompletableFuture<Integer> reply = new CompletableFuture<>();
    SubmissionPublisher<Integer> publisher = new SubmissionPublisher<>(Runnable::run, 8);
    Caller<?> caller =
        Audit.call(
            () -> {
              tenant.set("caller's");
              jobs.mapAsync(publisher, (Integer i) -> reply)
                  .serialBy(i -> log.add(tenant.get()))
                  .weightBudget(9, result -> log.add(tenant.get()) ? 1 : 0)
                  .forEach(result -> {});
              return "done";
            });
    tenant.set("emitter's");
    Audit.until(() -> publisher.hasSubscribers() && publisher.estimateMinimumDemand() > 0);
    publisher.submit(0);
    publisher.close();
    Audit.until(() -> reply.getNumberOfDependents() > 0);
    reply.complete(1);
    caller.result();
    assertThat(log).containsExactly("caller's", "caller's");
    assertThat(tenant.get()).isEqualTo("emitter's");
  }

  @ParameterizedTest
  @CsvSource({"LIST, false", "LIST, true", "ASYNC, false", "SEQUENCER, false", "SEQUENCER, true"})
  void aDeadlineShowsTheLastFailureAndTheListenerHearsTheEnd(EntryPoint entry, boolean inRetry)
      throws Exception {
    FakeClock clock = new FakeClock();
    Gate gate = new Gate();
    IOException last = new IOException();
    Duration delay = Duration.ofSeconds(inRetry ? 1 : 9);
    JobListener listener = new FinishListener((index, failure) -> log.add(failure));
    Jobs limited =
        jobs.clock(clock)
            .deadline(Duration.ofSeconds(5))
            .retry(Retry.attempts(3).backoff(delay, delay).jitter(0))
            .listener(listener);
    AtomicInteger attempts = new AtomicInteger();
    Job<Integer, Object, Exception> job =
        i -> {
          if (attempts.getAndIncrement() == 0) {
            throw last;
          }
          return gate.pass(i);
        };
    Caller<?> caller =
        Audit.call(
            () -> {
              entry.run(limited, 1, job, result -> {});
              return "done";
            });
    Audit.until(() -> clock.alarms() == 2);
    if (inRetry) {
      clock.advance(delay);
      gate.awaitArrivals(1);
    }
    clock.advance(Duration.ofSeconds(5));
    assertThat(caller.failure())
        .isInstanceOf(DeadlineExceededException.class)
        .hasSuppressedException(last);
    assertThat(log).singleElement().isInstanceOf(CancellationException.class);
  }
}
