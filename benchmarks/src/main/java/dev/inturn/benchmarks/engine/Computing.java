package dev.inturn.benchmarks.engine;

import dev.inturn.Jobs;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** Jobs of CPU time from a list, one per core. 4,000 rounds take about 8 µs, and 500 about 1. */
@State(Scope.Benchmark)
@Warmup(iterations = 3, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@OperationsPerInvocation(Computing.COUNT)
public class Computing {
  static final int COUNT = 20_000;

  private final List<Integer> inputs = Work.inputs(COUNT);

  @Param({"4000", "500"})
  public int rounds;

  private Long compute(Integer input) {
    long x = input + 1L;
    for (int i = 0; i < rounds; i++) {
      x ^= x << 13;
      x ^= x >>> 7;
      x ^= x << 17;
    }
    return x;
  }

  @Benchmark
  public List<Long> parallelStream() {
    return inputs.parallelStream().map(this::compute).toList();
  }

  @Benchmark
  public List<Long> toList() throws InterruptedException {
    return Jobs.perCore().map(inputs, this::compute).toList();
  }

  @Benchmark
  public void forEach(Blackhole hole) throws InterruptedException {
    Jobs.perCore().map(inputs, this::compute).forEach(hole::consume);
  }

  /** With the window that such jobs need: 1,024 for the longer ones and 4,096 for the shorter. */
  @Benchmark
  public void forEachWide(Blackhole hole) throws InterruptedException {
    int window = rounds > 1000 ? 1024 : 4096;
    Jobs.perCore().window(window).map(inputs, this::compute).forEach(hole::consume);
  }
}
