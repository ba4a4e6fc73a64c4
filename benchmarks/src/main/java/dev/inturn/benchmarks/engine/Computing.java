package dev.inturn.benchmarks.engine;

import dev.inturn.Jobs;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** Jobs of about 8 µs of CPU time from a list, one per core. */
@State(Scope.Benchmark)
@Warmup(iterations = 2, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 3, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@OperationsPerInvocation(Computing.COUNT)
public class Computing {
  static final int COUNT = 20_000;

  private final List<Integer> inputs = Work.inputs(COUNT);

  private static Long compute(Integer input) {
    long x = input + 1L;
    for (int i = 0; i < 4000; i++) {
      x ^= x << 13;
      x ^= x >>> 7;
      x ^= x << 17;
    }
    return x;
  }

  @Benchmark
  public List<Long> parallelStream() {
    return inputs.parallelStream().map(Computing::compute).toList();
  }

  @Benchmark
  public List<Long> toList() throws InterruptedException {
    return Jobs.perCore().map(inputs, Computing::compute).toList();
  }

  @Benchmark
  public void forEach(Blackhole hole) throws InterruptedException {
    Jobs.perCore().map(inputs, Computing::compute).forEach(hole::consume);
  }
}
