package dev.inturn.benchmarks.engine;

import dev.inturn.Jobs;
import dev.inturn.Sequencer;
import dev.inturn.TaskGroup;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** What a job costs when it does nothing, sixteen at a time. */
@State(Scope.Benchmark)
@Warmup(iterations = 3, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@OperationsPerInvocation(Overhead.COUNT)
public class Overhead {
  static final int COUNT = 50_000;

  private final List<Integer> inputs = Work.inputs(COUNT);
  private final Jobs jobs = Jobs.atMost(16);

  /** Each contender in turn. */
  @State(Scope.Benchmark)
  public static class Each {
    @Param public Contender contender = Contender.INTURN;
  }

  @Benchmark
  public void empty(Each each, Blackhole hole) throws Exception {
    each.contender.run(16, inputs, i -> i, hole::consume);
  }

  @Benchmark
  public void fromList(Blackhole hole) throws InterruptedException {
    jobs.map(inputs, (Integer i) -> i).forEach(hole::consume);
  }

  @Benchmark
  public void wideWindow(Blackhole hole) throws InterruptedException {
    jobs.window(4096).map(inputs.stream(), i -> i).forEach(hole::consume);
  }

  @Benchmark
  public void sequencer(Blackhole hole) throws InterruptedException {
    try (Sequencer<RuntimeException> sequencer = jobs.sequencer()) {
      for (Integer input : inputs) {
        sequencer.submit(() -> input, (Integer result) -> hole.consume(result));
      }
      sequencer.join();
    }
  }

  @Benchmark
  public void group() throws InterruptedException {
    try (TaskGroup<RuntimeException> group = jobs.group()) {
      for (Integer input : inputs) {
        group.fork(() -> input);
      }
      group.join();
    }
  }

  @Benchmark
  public void groupBySemaphore() throws InterruptedException {
    Semaphore slots = new Semaphore(16);
    try (ExecutorService threads = Executors.newVirtualThreadPerTaskExecutor()) {
      for (int i = 0; i < COUNT; i++) {
        slots.acquire();
        threads.execute(slots::release);
      }
    }
  }
}
