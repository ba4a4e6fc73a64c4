package dev.inturn;

import static java.util.Collections.singletonList;

import dev.inturn.engine.base.Throwables;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Flow;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import reactor.adapter.JdkFlowAdapter;
import reactor.core.publisher.Flux;

/** The ways to write one loop. Each must behave as the serial loop does. */
enum EntryPoint {
  LIST,
  ITERABLE,
  STREAM,
  PUBLISHER_IN,
  STREAM_OUT,
  PUBLISHER_OUT,
  ASYNC,
  UNTIL_NULL,
  ON_CALLER_THREAD,
  LATER_STAGE,
  FLAT,
  BATCHES,
  SEQUENCER,
  SEQUENCER_ASYNC;

  /** A loop over the inputs 0 to count - 1. The fields that are not final are optional. */
  static final class Loop {
    final int count;
    final Job<Integer, Object, Exception> job;
    final Sink<Object, Exception> sink;
    Function<Integer, Object> key;
    long weightBudget;
    ToLongFunction<Object> weigher = result -> 1;
    Consumer<Object> cleanup;

    UnaryOperator<Results<Integer, Object, Exception>> more = results -> results;

    /** Called as each input is read, where the entry point {@link #readsLazily}. */
    Consumer<Integer> onRead = input -> {};

    /** The settings of a run that the inputs of a {@code Stream} come out of. */
    Jobs upstream;

    Loop(int count, Job<Integer, Object, Exception> job, Sink<Object, Exception> sink) {
      this.count = count;
      this.job = job;
      this.sink = sink;
    }
  }

  static List<Integer> range(int count) {
    return Stream.iterate(0, i -> i + 1).limit(count).toList();
  }

  void run(Jobs jobs, int count, Job<Integer, Object, Exception> job, Sink<Object, Exception> sink)
      throws Exception {
    run(jobs, new Loop(count, job, sink));
  }

  void run(Jobs jobs, Loop loop) throws Exception {
    if (pushes()) {
      sequence(jobs, loop);
      return;
    }
    Results<Integer, Object, Exception> results = results(jobs, loop);
    switch (this) {
      case STREAM_OUT -> readStream(results, loop.sink);
      case PUBLISHER_OUT -> subscribe(results, loop.sink);
      default -> results.forEach(loop.sink);
    }
  }

  boolean pushes() {
    return this == SEQUENCER || this == SEQUENCER_ASYNC;
  }

  boolean isAsync() {
    return this == ASYNC || this == SEQUENCER_ASYNC;
  }

  boolean readsLazily() {
    return this == ITERABLE
        || this == STREAM
        || this == STREAM_OUT
        || this == PUBLISHER_IN
        || this == UNTIL_NULL
        || this == ON_CALLER_THREAD;
  }

  /** The loop without its sink, for an entry point that does not push. */
  Results<Integer, Object, Exception> results(Jobs jobs, Loop loop) {
    List<Integer> inputs = range(loop.count);
    Results<Integer, Object, Exception> results =
        switch (this) {
          case ITERABLE -> jobs.map(notACollection(inputs, loop), loop.job);
          case STREAM, STREAM_OUT -> jobs.map(stream(inputs, loop), loop.job);
          case PUBLISHER_IN -> {
            Flux<Integer> flux = Flux.range(0, loop.count).doOnNext(loop.onRead);
            yield jobs.map(JdkFlowAdapter.publisherToFlowPublisher(flux), loop.job);
          }
          case PUBLISHER_OUT ->
              jobs.map(inputs, i -> Optional.ofNullable(loop.job.apply(i)).orElse(NULL));
          case ASYNC -> jobs.mapAsync(inputs, i -> onOwnThread(() -> loop.job.apply(i)));
          case UNTIL_NULL -> jobs.map(untilNull(inputs, loop), loop.job);
          case ON_CALLER_THREAD -> jobs.readOnCallerThread().map(untilNull(inputs, loop), loop.job);
          case LATER_STAGE -> {
            Jobs earlier = loop.upstream == null ? Jobs.atMost(2) : loop.upstream;
            yield jobs.map(earlier.map(inputs, (Integer i) -> i), loop.job);
          }
          case FLAT -> jobs.flatMap(inputs, i -> Stream.of(i).map(unchecked(loop.job)));
          case BATCHES ->
              jobs.mapBatches(
                  inputs, 1, Duration.ofDays(9), one -> singletonList(loop.job.apply(one.get(0))));
          default -> jobs.map(inputs, loop.job);
        };
    results = loop.more.apply(results);
    results = loop.key == null ? results : results.serialBy(loop.key);
    results = loop.cleanup == null ? results : results.onDiscard(loop.cleanup);
    return loop.weightBudget == 0 ? results : results.weightBudget(loop.weightBudget, loop.weigher);
  }

  private static Stream<Integer> stream(List<Integer> inputs, Loop loop) {
    return (loop.upstream == null ? inputs.stream() : loop.upstream.map(inputs, i -> i).stream())
        .peek(loop.onRead);
  }

  private static Inputs<Integer, Exception> untilNull(List<Integer> inputs, Loop loop) {
    Iterator<Integer> all = notACollection(inputs, loop).iterator();
    return Inputs.untilNull(() -> all.hasNext() ? all.next() : null);
  }

  private static Function<Integer, Object> unchecked(Job<Integer, Object, Exception> job) {
    return input -> {
      try {
        return job.apply(input);
      } catch (Exception e) {
        throw Throwables.<RuntimeException>rethrow(e);
      }
    };
  }

  private static Iterable<Integer> notACollection(List<Integer> inputs, Loop loop) {
    return () -> inputs.stream().peek(loop.onRead).iterator();
  }

  /** Stands for a null result where a publisher carries it. */
  private static final Object NULL = new Object();

  /** A future whose cancel interrupts its task and waits for it. */
  private static CompletableFuture<Object> onOwnThread(Task<Object, Exception> task) {
    final class Running extends CompletableFuture<Object> {
      private final Thread thread = new Thread(this::work);
      private final CountDownLatch ran = new CountDownLatch(1);
      private volatile Object value;
      private volatile Throwable failure;

      private void work() {
        try {
          value = task.call();
        } catch (Throwable t) {
          failure = t;
        }
        ran.countDown();
        settle();
      }

      private void settle() {
        boolean unused = failure == null ? complete(value) : completeExceptionally(failure);
      }

      @Override
      public boolean cancel(boolean interrupt) {
        thread.interrupt();
        Audit.until(() -> ran.getCount() == 0);
        settle();
        return false;
      }
    }
    Running running = new Running();
    running.thread.setDaemon(true);
    running.thread.start();
    return running;
  }

  private void sequence(Jobs jobs, Loop loop) throws Exception {
    try (Sequencer<Exception> sequencer = jobs.sequencer()) {
      try {
        for (int input : range(loop.count)) {
          if (isAsync()) {
            sequencer.submitAsync(() -> onOwnThread(() -> loop.job.apply(input)), loop.sink);
          } else if (loop.key == null) {
            sequencer.submit(() -> loop.job.apply(input), loop.sink);
          } else {
            sequencer.submitSerialBy(loop.key.apply(input), () -> loop.job.apply(input), loop.sink);
          }
        }
      } catch (InterruptedException e) {
        sequencer.cancel();
        throw e;
      }
      sequencer.join();
    }
  }

  static void readStream(Results<?, ?, ?> results, Sink<Object, Exception> sink) throws Exception {
    try (Stream<?> stream = results.stream()) {
      for (Iterator<?> iterator = stream.iterator(); iterator.hasNext(); ) {
        sink.accept(iterator.next());
      }
    } catch (CompletionException e) {
      throw (Exception) e.getCause();
    }
  }

  /** A cancel does not wait, so an interrupt of the caller ends the run by a bad request. */
  static void subscribe(Results<?, ?, ?> results, Sink<Object, Exception> sink) throws Exception {
    CompletableFuture<Throwable> ended = new CompletableFuture<>();
    CompletableFuture<Flow.Subscription> subscribed = new CompletableFuture<>();
    results
        .publisher()
        .subscribe(
            new Flow.Subscriber<Object>() {
              @Override
              public void onSubscribe(Flow.Subscription subscription) {
                subscribed.complete(subscription);
                subscription.request(1);
              }

              @Override
              public void onNext(Object item) {
                try {
                  sink.accept(item == NULL ? null : item);
                } catch (Exception e) {
                  throw Throwables.<RuntimeException>rethrow(e);
                }
                subscribed.join().request(1);
              }

              @Override
              public void onError(Throwable failure) {
                ended.complete(failure);
              }

              @Override
              public void onComplete() {
                ended.complete(null);
              }
            });
    Throwable failure;
    try {
      failure = ended.get();
    } catch (InterruptedException e) {
      subscribed.join().request(0);
      ended.join();
      throw e;
    }
    if (failure != null) {
      throw Throwables.<RuntimeException>rethrow(failure);
    }
  }
}
