package dev.inturn.benchmarks.longjobs;

import static dev.inturn.benchmarks.Measuring.median;
import static dev.inturn.benchmarks.Measuring.seconds;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inturn.Job;
import dev.inturn.Jobs;
import dev.inturn.Limiter;
import dev.inturn.benchmarks.Measuring;
import dev.inturn.io.Journal;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Times the journal, a token budget and limits per host. */
public final class LongjobsBenchmarks {
  private static final int ROUNDS = 7;
  private static final int WARM_UP = 2;
  private static final int RECORDS = 200_000;
  private static final String RESULT = "x".repeat(100);

  private LongjobsBenchmarks() {}

  public static void main(String[] args) throws Exception {
    Path file = Files.createTempFile("benchmark", ".journal");
    try {
      if (args.length > 0) {
        resume(file, Integer.parseInt(args[0]));
        return;
      }
      write(file);
      for (String records : List.of("1000000", "10000000")) {
        Measuring.newJvm(List.of("-Xmx512m"), LongjobsBenchmarks.class, List.of(records))
            .inheritIO()
            .start()
            .waitFor();
      }
      tokens();
      for (int hosts : List.of(10_000, 100_000)) {
        hosts(hosts);
      }
    } finally {
      Files.delete(file);
    }
  }

  private static void run(
      Journal<String> journal, int count, Job<Integer, String, RuntimeException> job)
      throws InterruptedException {
    Jobs.atMost(16)
        .map(IntStream.range(0, count).boxed(), job)
        .journal(journal, String::valueOf)
        .forEach(_ -> {});
  }

  /** Opening and closing are timed too, so the journal's time includes its syncs. */
  private static void write(Path file) throws Exception {
    List<Double> ratios = new ArrayList<>();
    List<Double> times = new ArrayList<>();
    for (int round = -WARM_UP; round < ROUNDS; round++) {
      Files.delete(file);
      double ours =
          seconds(
              () -> {
                try (Journal<String> journal = Journal.ofText(file)) {
                  run(journal, RECORDS, _ -> RESULT);
                }
              });
      Files.delete(file);
      double bare =
          seconds(
              () -> {
                try (OutputStream out = new FileOutputStream(file.toFile())) {
                  for (int i = 0; i < RECORDS; i++) {
                    out.write((i + " " + RESULT + "\n").getBytes(UTF_8));
                  }
                }
              });
      if (round >= 0) {
        ratios.add(bare / ours);
        times.add(ours);
      }
    }
    System.out.printf(
        "journal of 100-byte results: %.2f us per job, %.2f x the rate of a bare loop of writes%n",
        1e6 * median(times) / RECORDS, median(ratios));
  }

  private static void resume(Path file, int count) throws Exception {
    try (Journal<String> journal = Journal.ofText(file)) {
      run(journal, count, _ -> RESULT);
    }
    long start = System.nanoTime();
    try (Journal<String> journal = Journal.ofText(file)) {
      double open = (System.nanoTime() - start) / 1e9;
      double deliver =
          seconds(
              () ->
                  run(
                      journal,
                      count,
                      input -> {
                        throw new IllegalStateException("input " + input + " was not kept");
                      }));
      System.gc();
      long heap = Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
      System.out.printf(
          "resuming from %,d records: %.2f s to open, %.2f s to deliver, %d bytes of heap each%n",
          count, open, deliver, heap / count);
    }
  }

  /**
   * The jobs note their own starts, a moment after the limiter does. So a period is cut by 2% here.
   */
  private static void tokens() throws InterruptedException {
    int budget = 10_000;
    long period = 500_000_000;
    List<Integer> costs =
        new Random(1)
            .ints(1500, 0, 100)
            .map(draw -> draw < 95 ? 1 + draw : 10 * draw)
            .boxed()
            .toList();
    List<Long> starts =
        Jobs.atMost(32)
            .map(costs, _ -> System.nanoTime())
            .cost(Limiter.rate(budget, Duration.ofNanos(period)), cost -> cost)
            .toList();
    long most = 0;
    long whole = (Collections.max(starts) - Collections.min(starts)) / period;
    for (long from : starts) {
      most = Math.max(most, spent(costs, starts, from, period * 98 / 100));
    }
    System.out.printf(
        "a budget of tokens, with costs from 1 to 990 of 10,000: at most %.1f%% in any period, %.1f%% used%n",
        100.0 * most / budget,
        100.0 * spent(costs, starts, Collections.min(starts), whole * period) / whole / budget);
  }

  private static long spent(List<Integer> costs, List<Long> starts, long from, long nanos) {
    return IntStream.range(0, costs.size())
        .filter(i -> starts.get(i) - from >= 0 && starts.get(i) - from < nanos)
        .mapToLong(costs::get)
        .sum();
  }

  /** Each host has five inputs in a row, of which two may run at once. */
  private static void hosts(int count) throws Exception {
    List<Limiter> hosts = Stream.generate(() -> Limiter.of(2)).limit(count).toList();
    double time =
        seconds(
            () ->
                Jobs.atMost(64)
                    .map(
                        IntStream.range(0, 5 * count).boxed(),
                        (Integer page) -> {
                          Thread.sleep(1);
                          return page;
                        })
                    .limiterBy(page -> hosts.get(page / 5))
                    .forEach(_ -> {}));
    double plain =
        seconds(
            () ->
                Jobs.atMost(64)
                    .forEach(IntStream.range(0, 5 * count).boxed(), _ -> Thread.sleep(1)));
    System.out.printf(
        "%,d hosts with five jobs of 1 ms each: %.2f s, %.2f x the time without limits%n",
        count, time, time / plain);
  }
}
