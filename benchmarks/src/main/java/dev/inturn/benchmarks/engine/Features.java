package dev.inturn.benchmarks.engine;

import dev.inturn.Jobs;
import dev.inturn.Limiter;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OperationsPerInvocation;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.openjdk.jmh.infra.Blackhole;

/**
 * Empty jobs with one feature, each beside a deque of futures with that feature written by hand.
 */
@State(Scope.Benchmark)
@Warmup(iterations = 3, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@Measurement(iterations = 4, time = 400, timeUnit = TimeUnit.MILLISECONDS)
@OperationsPerInvocation(Overhead.COUNT)
public class Features {
  private static final int N = 16;
  private static final int KEYS = 64;

  private final List<Integer> inputs = Work.inputs(Overhead.COUNT);
  private final Jobs jobs = Jobs.atMost(N);

  private static ExecutorService pool() {
    return Executors.newFixedThreadPool(N, Thread.ofVirtual().factory());
  }

  @Benchmark
  public void withLimiter(Blackhole hole) throws InterruptedException {
    jobs.limiter(Limiter.of(N)).map(inputs.stream(), i -> i).forEach(hole::consume);
  }

  /** The semaphore is fair, as a limiter is. */
  @Benchmark
  public void withLimiterByHand(Blackhole hole) throws Exception {
    Semaphore permits = new Semaphore(N, true);
    try (ExecutorService pool = pool()) {
      Contender.inOrder(inputs, i -> pool.submit(() -> withPermit(permits, i)), hole::consume);
    }
  }

  private static Integer withPermit(Semaphore permits, Integer input) throws InterruptedException {
    permits.acquire();
    try {
      return input;
    } finally {
      permits.release();
    }
  }

  @Benchmark
  public void withTimeout(Blackhole hole) throws InterruptedException {
    jobs.timeout(Duration.ofMinutes(1)).map(inputs.stream(), i -> i).forEach(hole::consume);
  }

  /** Each job sets an alarm that would interrupt it, so that waiting to start does not count. */
  @Benchmark
  public void withTimeoutByHand(Blackhole hole) throws Exception {
    try (ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(1);
        ExecutorService pool = pool()) {
      timer.setRemoveOnCancelPolicy(true);
      Contender.inOrder(inputs, i -> pool.submit(() -> withAlarm(timer, i)), hole::consume);
    }
  }

  private static Integer withAlarm(ScheduledThreadPoolExecutor timer, Integer input) {
    Future<?> alarm = timer.schedule(Thread.currentThread()::interrupt, 1, TimeUnit.MINUTES);
    try {
      return input;
    } finally {
      alarm.cancel(false);
    }
  }

  @Benchmark
  public void withKeys(Blackhole hole) throws InterruptedException {
    jobs.map(inputs.stream(), (Integer i) -> i).serialBy(i -> i % KEYS).forEach(hole::consume);
  }

  /** Each job is chained to the last one with its key. Unlike inturn, this never forgets a key. */
  @Benchmark
  public void withKeysByHand(Blackhole hole) throws Exception {
    Map<Integer, CompletableFuture<Integer>> last = new HashMap<>();
    try (ExecutorService pool = pool()) {
      Contender.inOrder(
          inputs,
          i ->
              last.compute(
                  i % KEYS,
                  (_, before) ->
                      before == null
                          ? CompletableFuture.supplyAsync(() -> i, pool)
                          : before.thenApplyAsync(_ -> i, pool)),
          hole::consume);
    }
  }
}
