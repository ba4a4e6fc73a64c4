package dev.inturn.benchmarks.engine;

import dev.inturn.Jobs;
import io.reactivex.rxjava3.core.Flowable;
import java.util.ArrayDeque;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Gatherers;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** The ways to map inputs concurrently and consume the results in order. */
public enum Contender {
  INTURN,
  MAP_CONCURRENT,
  REACTOR,
  /** A wide concurrency over a bounded scheduler, which amounts to a window. */
  REACTOR_WIDE,
  RXJAVA,
  RXJAVA_WIDE,
  DEQUE;

  private static final int WINDOW = 1024;

  public void run(int n, List<Integer> inputs, UnaryOperator<Integer> job, Consumer<Integer> sink)
      throws Exception {
    switch (this) {
      case INTURN -> Jobs.atMost(n).map(inputs.stream(), job::apply).forEach(sink::accept);
      case MAP_CONCURRENT -> inputs.stream().gather(Gatherers.mapConcurrent(n, job)).forEach(sink);
      default -> {
        try (ExecutorService threads =
            this == REACTOR || this == RXJAVA
                ? Executors.newVirtualThreadPerTaskExecutor()
                : Executors.newFixedThreadPool(n, Thread.ofVirtual().factory())) {
          runOn(threads, this == REACTOR || this == RXJAVA ? n : WINDOW, inputs, job, sink);
        }
      }
    }
  }

  private void runOn(
      ExecutorService threads,
      int width,
      List<Integer> inputs,
      UnaryOperator<Integer> job,
      Consumer<Integer> sink)
      throws Exception {
    switch (this) {
      case REACTOR, REACTOR_WIDE -> {
        var scheduler = Schedulers.fromExecutorService(threads);
        Flux.fromStream(inputs.stream())
            .flatMapSequential(
                i -> Mono.fromCallable(() -> job.apply(i)).subscribeOn(scheduler), width)
            .doOnNext(sink)
            .blockLast();
      }
      case RXJAVA, RXJAVA_WIDE -> {
        var scheduler = io.reactivex.rxjava3.schedulers.Schedulers.from(threads);
        Flowable.fromStream(inputs.stream())
            .concatMapEager(
                i -> Flowable.fromCallable(() -> job.apply(i)).subscribeOn(scheduler), width, 1)
            .doOnNext(sink::accept)
            .ignoreElements()
            .blockingAwait();
      }
      default -> inOrder(inputs, input -> threads.submit(() -> job.apply(input)), sink);
    }
  }

  /** The hand-written way: a deque of futures, as long as the window. */
  static void inOrder(
      List<Integer> inputs, Function<Integer, Future<Integer>> start, Consumer<Integer> sink)
      throws Exception {
    ArrayDeque<Future<Integer>> futures = new ArrayDeque<>();
    for (Integer input : inputs) {
      if (futures.size() == WINDOW) {
        sink.accept(futures.remove().get());
      }
      futures.add(start.apply(input));
    }
    while (!futures.isEmpty()) {
      sink.accept(futures.remove().get());
    }
  }
}
