package dev.inturn.benchmarks;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What the suites share that do not use JMH. */
public final class Measuring {
  private Measuring() {}

  /** Something to time. */
  public interface Timed {
    void run() throws Exception;
  }

  public static double seconds(Timed work) throws Exception {
    long start = System.nanoTime();
    work.run();
    return (System.nanoTime() - start) / 1e9;
  }

  /** Runs the contenders in turn, round after round, and returns the median time of each. */
  public static List<Double> medianSeconds(int uncounted, int rounds, List<Timed> contenders)
      throws Exception {
    List<List<Double>> times =
        contenders.stream().<List<Double>>map(_ -> new ArrayList<>()).toList();
    for (int round = 0; round < uncounted + rounds; round++) {
      for (int i = 0; i < contenders.size(); i++) {
        times.get(i).add(seconds(contenders.get(i)));
      }
    }
    return times.stream().map(all -> median(all.subList(uncounted, all.size()))).toList();
  }

  public static double median(List<Double> values) {
    return values.stream().sorted().toList().get(values.size() / 2);
  }

  /** Describes a new JVM, with this one's class path, that runs the class. */
  public static ProcessBuilder newJvm(List<String> flags, Class<?> main, List<String> arguments) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(flags);
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(arguments);
    return new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.INHERIT);
  }
}
