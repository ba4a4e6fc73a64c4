package dev.inturn.benchmarks.plain;

import static dev.inturn.benchmarks.Measuring.median;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inturn.benchmarks.Measuring;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;

/** Times plain programs as users write them: in a new JVM with default flags, and without JMH. */
public final class PlainBenchmarks {
  private static final int JVMS = 5;
  private static final int JVMS_FOR_FIRST_RUN = 21;
  private static final List<String> OF_EIGHT = List.of("mapConcurrent", "List", "Stream");
  private static final List<String> OF_STREAM = List.of("INTURN", "MAP_CONCURRENT", "DEQUE");

  private PlainBenchmarks() {}

  public static void main(String[] args) throws Exception {
    smallRuns("8 empty jobs, from a virtual thread", "virtual", "1", "0");
    smallRuns("8 empty jobs, from a platform thread", "platform", "1", "0");
    smallRuns("8 jobs of 1 ms, from each of 1,000 virtual threads", "virtual", "1000", "1");
    compare("the first run in a JVM", OF_EIGHT, JVMS_FOR_FIRST_RUN, PlainBenchmarks::firstRuns);
    longStream("an empty job from a Stream, runs 1 to 11", 0);
    longStream("an empty job from a Stream, runs 21 to 31", 20);
  }

  private static void smallRuns(String title, String... arguments) throws Exception {
    compare(title, OF_EIGHT, JVMS, () -> nanos(SmallRuns.class, List.of(arguments)));
  }

  private static List<Double> firstRuns() throws Exception {
    List<Double> times = new ArrayList<>();
    for (String contender : OF_EIGHT) {
      times.addAll(nanos(FirstRun.class, List.of(contender)));
    }
    return times;
  }

  private static void longStream(String title, int uncounted) throws Exception {
    List<String> arguments = new ArrayList<>(OF_STREAM);
    arguments.addFirst(Integer.toString(uncounted));
    compare(title, OF_STREAM, JVMS, () -> nanos(LongStream.class, arguments));
  }

  private static List<Double> nanos(Class<?> program, List<String> arguments) throws Exception {
    Process jvm = Measuring.newJvm(List.of(), program, arguments).start();
    List<Double> printed = jvm.inputReader(UTF_8).lines().map(Double::valueOf).toList();
    if (jvm.waitFor() != 0) {
      throw new IllegalStateException(program.getSimpleName() + " has failed");
    }
    return printed;
  }

  /** Prints each contender's median time, and its ratios to the first contender's. */
  private static void compare(
      String title, List<String> names, int samples, Callable<List<Double>> sample)
      throws Exception {
    List<List<Double>> all = new ArrayList<>();
    while (all.size() < samples) {
      all.add(sample.call());
    }
    System.out.println(title);
    for (int i = 0; i < names.size(); i++) {
      int column = i;
      List<Double> ratios = all.stream().map(one -> one.get(column) / one.get(0)).sorted().toList();
      System.out.printf(
          "  %-14s %,12.0f ns  %5.2f x (%.2f to %.2f)%n",
          names.get(i),
          median(all.stream().map(one -> one.get(column)).toList()),
          median(ratios),
          ratios.getFirst(),
          ratios.getLast());
    }
  }
}
