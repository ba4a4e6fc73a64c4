package dev.inturn.benchmarks.plain;

import dev.inturn.Jobs;
import dev.inturn.benchmarks.Measuring;
import dev.inturn.benchmarks.engine.Work;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.ThreadFactory;
import java.util.function.UnaryOperator;
import java.util.stream.Gatherers;

/**
 * Times runs of eight jobs to a list. It prints the nanoseconds per run of {@code mapConcurrent},
 * and of inturn with a {@code List} and with a {@code Stream}.
 */
final class SmallRuns {
  private static final int ROUNDS = 11;
  private static final int RUNS = 20_000;

  private SmallRuns() {}

  /** Takes the kind of the callers' threads, their number, and the milliseconds of a job. */
  public static void main(String[] args) throws Exception {
    boolean virtual = args[0].equals("virtual");
    ThreadFactory threads = (virtual ? Thread.ofVirtual() : Thread.ofPlatform()).factory();
    int callers = Integer.parseInt(args[1]);
    int millis = Integer.parseInt(args[2]);
    int runs = virtual ? RUNS : RUNS / 10;
    List<Integer> inputs = List.copyOf(Collections.nCopies(8, millis));
    UnaryOperator<Integer> job = millis == 0 ? i -> i : Work::sleep;
    Jobs jobs = Jobs.atMost(8);
    List<Callable<List<Integer>>> contenders =
        List.of(
            () -> inputs.stream().gather(Gatherers.mapConcurrent(8, job)).toList(),
            () -> jobs.map(inputs, job::apply).toList(),
            () -> jobs.map(inputs.stream(), job::apply).toList());
    List<Measuring.Timed> rounds = new ArrayList<>();
    for (Callable<List<Integer>> run : contenders) {
      rounds.add(() -> callAtOnce(threads, callers, runs / callers, run));
    }
    for (double seconds : Measuring.medianSeconds(0, ROUNDS, rounds)) {
      System.out.println(seconds * 1e9 / runs);
    }
  }

  private static void callAtOnce(ThreadFactory threads, int callers, int runsEach, Callable<?> run)
      throws Exception {
    Callable<Object> caller =
        () -> {
          for (int i = 1; i < runsEach; i++) {
            run.call();
          }
          return run.call();
        };
    try (ExecutorService executor = Executors.newThreadPerTaskExecutor(threads)) {
      for (Future<Object> done : executor.invokeAll(Collections.nCopies(callers, caller))) {
        done.get();
      }
    }
  }
}
