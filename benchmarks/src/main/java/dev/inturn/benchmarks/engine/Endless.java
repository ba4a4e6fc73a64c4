package dev.inturn.benchmarks.engine;

import dev.inturn.Jobs;
import java.time.Duration;
import java.util.concurrent.TimeUnit;
import java.util.stream.LongStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/** A long stream in a small heap. */
@State(Scope.Benchmark)
@Fork(jvmArgsAppend = "-Xmx64m")
@Warmup(iterations = 0)
@Measurement(iterations = 1, time = 1, timeUnit = TimeUnit.MILLISECONDS)
public class Endless {
  @Param({"10000000", "100000000"})
  public long items;

  @Benchmark
  public void in64Megabytes(Blackhole hole) throws InterruptedException {
    Jobs.atMost(16).map(LongStream.range(0, items).boxed(), i -> i).forEach(hole::consume);
  }

  /** A tenth as many inputs, which a first stage turns into the items. */
  @Benchmark
  public void chainIn64Megabytes(Blackhole hole) throws InterruptedException {
    Jobs jobs = Jobs.atMost(16);
    var tens = jobs.map(LongStream.range(0, items / 10).boxed(), i -> 10 * i);
    var all = jobs.flatMap(tens, i -> LongStream.range(i, i + 10).boxed());
    jobs.mapBatches(all, 100, Duration.ofSeconds(1), batch -> batch).forEach(hole::consume);
  }
}
