package dev.inturn.benchmarks.engine;

import java.util.Collections;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** Jobs that only wait. One run takes longer than an iteration, so each iteration is one run. */
@State(Scope.Benchmark)
@Warmup(iterations = 1, time = 1, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 2, time = 1, timeUnit = TimeUnit.MILLISECONDS)
public class Sleeping {
  private static final int N = 32;

  /** 1% of 200 ms, and the rest of 5 ms. */
  private static final List<Integer> SKEWED =
      new Random(1).ints(4000, 0, 100).mapToObj(draw -> draw == 0 ? 200 : 5).toList();

  /** The contenders that can run every job at once. */
  @State(Scope.Benchmark)
  public static class Unlimited {
    @Param({"INTURN", "MAP_CONCURRENT"})
    public Contender contender = Contender.INTURN;
  }

  /** The makespan of list scheduling with no window. */
  static double idealSkewedNanos() {
    PriorityQueue<Integer> freeAt = new PriorityQueue<>(Collections.nCopies(N, 0));
    SKEWED.forEach(millis -> freeAt.add(freeAt.remove() + millis));
    return Collections.max(freeAt) * 1e6;
  }

  @Benchmark
  public void skewed(Overhead.Each each, Blackhole hole) throws Exception {
    each.contender.run(N, SKEWED, Work::sleep, hole::consume);
  }

  /** The first runs mostly measure the heap growing and parked frames being deoptimized. */
  @Benchmark
  @Warmup(iterations = 5, time = 1, timeUnit = TimeUnit.MILLISECONDS)
  @Measurement(iterations = 6, time = 1, timeUnit = TimeUnit.MILLISECONDS)
  public void allAtOnce(Unlimited each, Blackhole hole) throws Exception {
    each.contender.run(100_000, Collections.nCopies(100_000, 1000), Work::sleep, hole::consume);
  }
}
