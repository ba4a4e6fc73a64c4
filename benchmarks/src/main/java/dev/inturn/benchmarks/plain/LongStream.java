package dev.inturn.benchmarks.plain;

import dev.inturn.benchmarks.Measuring;
import dev.inturn.benchmarks.engine.Contender;
import dev.inturn.benchmarks.engine.Work;
import java.util.ArrayList;
import java.util.List;

/**
 * Times 200,000 empty jobs from a {@code Stream}, and prints each contender's nanoseconds per job.
 */
final class LongStream {
  private static final int ROUNDS = 11;

  private LongStream() {}

  /** Takes the number of rounds that are not counted, and the names of the contenders. */
  public static void main(String[] args) throws Exception {
    List<Integer> inputs = Work.inputs(200_000);
    long[] sum = {0};
    List<Measuring.Timed> runs = new ArrayList<>();
    for (String name : List.of(args).subList(1, args.length)) {
      runs.add(() -> Contender.valueOf(name).run(16, inputs, i -> i, i -> sum[0] += i));
    }
    for (double seconds : Measuring.medianSeconds(Integer.parseInt(args[0]), ROUNDS, runs)) {
      System.out.println(seconds * 1e9 / inputs.size());
    }
  }
}
