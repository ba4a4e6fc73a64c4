package dev.inturn;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.io.OutputGroup;
import dev.inturn.io.Tag;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Flow;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Which thread runs each kind of the user's code, as the promises list it. */
final class CallbackThreadsTest {
  @RegisterExtension final Audit audit = new Audit();
  private final Jobs jobs = audit.watch(Jobs.atMost(1));
  private final Map<String, Set<Thread>> threads = new ConcurrentHashMap<>();

  private <V> V on(String code, V value) {
    threads.computeIfAbsent(code, key -> ConcurrentHashMap.newKeySet()).add(Thread.currentThread());
    return value;
  }

  private void runEveryCallback(Jobs settings, Stream<Integer> inputs) throws Exception {
    settings
        .map(inputs.map(i -> on("source", i)), i -> on("job", i))
        .serialBy(i -> on("key", i))
        .forEach(i -> on("sink", i));
  }

  @Test
  void oneReaderRunsTheSourceAndTheKeyAndTheCallerRunsTheSink() throws Exception {
    runEveryCallback(jobs, Stream.of(1, 2, 3));
    assertThat(threads.get("sink")).containsExactly(Thread.currentThread());
    assertThat(threads.get("source"))
        .hasSize(1)
        .isEqualTo(threads.get("key"))
        .doesNotContain(Thread.currentThread());
    assertThat(threads.get("job"))
        .doesNotContain(Thread.currentThread())
        .doesNotContainAnyElementsOf(threads.get("source"));
  }

  @Test
  void theCallerReadsAListAndWhatItAsksToRead() throws Exception {
    runEveryCallback(jobs.readOnCallerThread(), Stream.of(1, 2, 3));
    jobs.map(List.of(1, 2), i -> on("job", i))
        .serialBy(i -> on("key", i))
        .first(i -> on("predicate", false));
    for (String code : List.of("source", "key", "sink", "predicate")) {
      assertThat(threads.get(code)).as(code).containsExactly(Thread.currentThread());
    }
    assertThat(threads.get("job")).doesNotContain(Thread.currentThread());
  }

  @Test
  void theThreadThatEmitsRunsTheKey() throws Exception {
    CompletableFuture<Flow.Subscriber<? super Integer>> asked = new CompletableFuture<>();
    Flow.Publisher<Integer> publisher =
        subscriber ->
            subscriber.onSubscribe(
                new Flow.Subscription() {
                  @Override
                  public void request(long count) {
                    asked.complete(subscriber);
                  }

                  @Override
                  public void cancel() {}
                });
    Thread emitter =
        new Thread(
            () -> {
              asked.join().onNext(1);
              asked.join().onComplete();
            });
    emitter.start();
    assertThat(jobs.map(publisher, i -> i).serialBy(i -> on("key", i)).toList()).containsExactly(1);
    emitter.join();
    assertThat(threads.get("key")).containsExactly(emitter);
  }

  @Test
  void aWorkerIsReusedWithItsThreadLocalsAndWithoutItsInterrupt() throws Exception {
    ThreadLocal<Integer> last = new ThreadLocal<>();
    List<String> seen =
        jobs.map(
                List.of(1, 2),
                i -> {
                  String found = last.get() + " " + Thread.currentThread().isInterrupted();
                  last.set(i);
                  Thread.currentThread().interrupt();
                  return found;
                })
            .toList();
    assertThat(seen).containsExactly("null false", "1 false");
  }

  @Test
  void aHandlerAndAWrittenActionTakeNoSlot() throws Exception {
    Semaphore handling = new Semaphore(0);
    Semaphore laterJobRan = new Semaphore(0);
    Action<InterruptedException> handler =
        () -> {
          on("handler", handling).release();
          laterJobRan.acquire();
        };
    try (Sequencer<Exception> sequencer = jobs.sequencer()) {
      sequencer.submit(() -> 1, i -> handler.run());
      handling.acquire();
      sequencer.submit(
          () -> {
            laterJobRan.release();
            return 2;
          },
          i -> on("handler", i));
      sequencer.join();
    }
    try (OutputGroup<Exception> group =
        OutputGroup.builder(jobs).stdout(OutputStream.nullOutputStream()).open()) {
      group.add(Tag.of(""), (out, err) -> out.write(1), handler);
      handling.acquire();
      group.add((out, err) -> laterJobRan.release());
      group.join();
    }
    assertThat(threads.get("handler")).doesNotContain(Thread.currentThread());
  }

  @Test
  void hooksRunOnTheJobsThread() throws Exception {
    JobListener listener = new FinishListener((index, failure) -> on("listener", index));
    List<Integer> attempts = Collections.synchronizedList(new ArrayList<>());
    Retry retry =
        Retry.attempts(2)
            .backoff(Duration.ofNanos(1), Duration.ofNanos(1))
            .when(e -> on("retry", true));
    jobs.listener(listener)
        .retry(retry)
        .limiter(Limiter.adaptive(1, 2, e -> on("overloaded", false)))
        .map(
            List.of(1),
            i -> {
              attempts.add(i);
              if (attempts.size() == 1) {
                throw on("failed", new IOException());
              }
              return on("succeeded", i);
            })
        .weightBudget(10, i -> on("weigher", 1L))
        .forEach(i -> {});
    assertThat(threads.get("failed"))
        .isEqualTo(threads.get("retry"))
        .containsAll(threads.get("overloaded"));
    assertThat(threads.get("succeeded"))
        .isEqualTo(threads.get("weigher"))
        .isEqualTo(threads.get("listener"));
  }

  @Test
  void underMapAsyncHooksRunOnTheThreadThatCompletesTheFuture() throws Exception {
    CompletableFuture<Integer> first = new CompletableFuture<>();
    Thread completer =
        new Thread(
            () -> {
              while (first.getNumberOfDependents() == 0) {
                Thread.yield();
              }
              first.complete(1);
            });
    completer.start();
    jobs.mapAsync(List.of(1), i -> first).weightBudget(10, i -> on("weigher", 1L)).forEach(i -> {});
    completer.join();
    assertThat(threads.get("weigher")).containsExactly(completer);
  }
}
