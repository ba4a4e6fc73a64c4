package dev.inturn.benchmarks.engine;

import java.util.List;
import java.util.stream.IntStream;

/** Inputs and jobs that the benchmarks share. */
public final class Work {
  private Work() {}

  public static List<Integer> inputs(int count) {
    return IntStream.range(0, count).boxed().toList();
  }

  public static Integer sleep(Integer millis) {
    try {
      Thread.sleep(millis);
      return millis;
    } catch (InterruptedException e) {
      throw new IllegalStateException(e);
    }
  }
}
