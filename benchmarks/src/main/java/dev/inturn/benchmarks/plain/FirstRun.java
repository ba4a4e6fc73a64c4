package dev.inturn.benchmarks.plain;

import dev.inturn.Jobs;
import java.util.List;
import java.util.stream.Gatherers;

/** Makes one run of eight empty jobs and prints its nanoseconds. It loads nothing else first. */
final class FirstRun {
  private FirstRun() {}

  public static void main(String[] args) throws InterruptedException {
    List<Integer> inputs = List.of(1, 2, 3, 4, 5, 6, 7, 8);
    long start = System.nanoTime();
    List<Integer> results =
        args[0].equals("mapConcurrent")
            ? inputs.stream().gather(Gatherers.mapConcurrent(8, i -> i)).toList()
            : args[0].equals("List")
                ? Jobs.atMost(8).map(inputs, (Integer i) -> i).toList()
                : Jobs.atMost(8)
                    .<Integer, Integer, RuntimeException>map(inputs.stream(), i -> i)
                    .toList();
    long nanos = System.nanoTime() - start;
    if (!results.equals(inputs)) {
      throw new IllegalStateException("wrong results: " + results);
    }
    System.out.println(nanos);
  }
}
