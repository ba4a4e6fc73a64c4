package dev.inturn.benchmarks.engine;

import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.profile.GCProfiler;
import org.openjdk.jmh.results.Result;
import org.openjdk.jmh.results.RunResult;
import org.openjdk.jmh.runner.Runner;
import org.openjdk.jmh.runner.options.CommandLineOptions;
import org.openjdk.jmh.runner.options.OptionsBuilder;

/** Runs the engine's benchmarks and prints each beside its peer. It takes JMH's arguments. */
public final class EngineBenchmarks {
  private EngineBenchmarks() {}

  public static void main(String[] args) throws Exception {
    CommandLineOptions given = new CommandLineOptions(args);
    OptionsBuilder options = new OptionsBuilder();
    options.parent(given).mode(Mode.AverageTime).timeUnit(TimeUnit.NANOSECONDS);
    options.forks(given.getForkCount().orElse(1)).shouldFailOnError(true);
    options.addProfiler(GCProfiler.class);
    if (given.getIncludes().isEmpty()) {
      options.include(EngineBenchmarks.class.getPackageName());
    }
    var results = new Runner(options.build()).run();

    Map<String, Double> nanos = new HashMap<>(Map.of("ideal", Sleeping.idealSkewedNanos()));
    results.forEach(result -> nanos.put(name(result), result.getPrimaryResult().getScore()));
    System.out.printf("%n%-26s %14s %12s  %s%n", "benchmark", "ns", "bytes", "time beside peer");
    for (RunResult result : results) {
      String name = name(result);
      double score = result.getPrimaryResult().getScore();
      Result<?> allocated = result.getSecondaryResults().get("gc.alloc.rate.norm");
      Double peer = nanos.get(peerOf(name));
      System.out.printf(
          "%-26s %,14.0f %,12.0f  %s%n",
          name,
          score,
          allocated == null ? Double.NaN : allocated.getScore(),
          peer == null ? "" : String.format("%.3f x %s", score / peer, peerOf(name)));
    }
  }

  private static String name(RunResult result) {
    StringBuilder name =
        new StringBuilder(result.getParams().getBenchmark().replaceAll(".*\\.", ""));
    for (String key : result.getParams().getParamsKeys()) {
      name.append(' ').append(result.getParams().getParam(key));
    }
    return name.toString();
  }

  private static String peerOf(String name) {
    return switch (name.replaceAll(" .*", "")) {
      case "skewed" -> "ideal";
      case "allAtOnce" -> "allAtOnce MAP_CONCURRENT";
      case "toList", "forEach", "forEachWide", "parallelStream" ->
          name.replaceAll(".* ", "parallelStream ");
      case "group", "groupBySemaphore" -> "groupBySemaphore";
      case "withLimiter", "withTimeout", "withKeys" -> name + "ByHand";
      case "fromList", "wideWindow" -> "empty MAP_CONCURRENT";
      case "threeStages", "flatMap" -> name + "ByReactor";

      case "in64Megabytes", "chainIn64Megabytes" -> name.replaceAll(" .*", " 10000000");
      default -> "empty INTURN";
    };
  }
}
