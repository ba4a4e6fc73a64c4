package dev.inturn.benchmarks.engine;

import dev.inturn.Jobs;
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
}
