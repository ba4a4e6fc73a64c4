package dev.inturn.benchmarks.engine;

import dev.inturn.Jobs;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Scheduler;
import reactor.core.scheduler.Schedulers;

/** Three stages of empty jobs, and jobs that each give ten elements, sixteen at a time. */
@State(Scope.Benchmark)
@Warmup(iterations = 3, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@OperationsPerInvocation(Overhead.COUNT)
public class Pipelines {
  private static final int N = 16;

  private final List<Integer> inputs = Work.inputs(Overhead.COUNT);
  private final List<Integer> elements = Work.inputs(10);
  private final Jobs jobs = Jobs.atMost(N);

  @Benchmark
  public void threeStages(Blackhole hole) throws InterruptedException {
    var first = jobs.map(inputs.stream(), i -> i);
    jobs.map(jobs.map(first, i -> i), i -> i).forEach(hole::consume);
  }

  @Benchmark
  public void threeStagesByReactor(Blackhole hole) {
    try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
      Scheduler scheduler = Schedulers.fromExecutorService(threads);
      Flux<Integer> flux = Flux.fromStream(inputs.stream());
      for (int stage = 0; stage < 3; stage++) {
        flux = flux.flatMapSequential(i -> Mono.fromCallable(() -> i).subscribeOn(scheduler), N);
      }
      flux.doOnNext(hole::consume).blockLast();
    }
  }

  @Benchmark
  public void flatMap(Blackhole hole) throws InterruptedException {
    jobs.flatMap(inputs.stream(), _ -> elements.stream()).forEach(hole::consume);
  }

  @Benchmark
  public void flatMapByReactor(Blackhole hole) {
    try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
      Scheduler scheduler = Schedulers.fromExecutorService(threads);
      Flux.fromStream(inputs.stream())
          .flatMapSequential(_ -> Flux.fromStream(elements::stream).subscribeOn(scheduler), N)
          .doOnNext(hole::consume)
          .blockLast();
    }
  }
}
