package dev.inturn.model;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Some pipelines and the limiters that they share. Times are in milliseconds, and 0 is for none.
 */
record Scenario(List<Limit> limits, List<Pipeline> pipelines, int grace) {
  /** A limit on the jobs at once or, with a period, on the starts. */
  record Limit(int permits, int period) {}

  enum Source {
    /** Each input is supplied by a step, and read by a thread of the run. */
    READER,
    CALLER_THREAD,
    LIST
  }

  enum Terminal {
    /** The sink returns only when a step takes its result. */
    SLOW_SINK,
    QUICK_SINK,
    TO_LIST
  }

  record Pipeline(Source source, List<Stage> stages, Terminal terminal) {}

  enum Form {
    MAP,
    ASYNC,
    FLAT,
    BATCHES
  }

  enum Policy {
    IN_TURN,
    FAIL_FAST,
    KEEP_GOING
  }

  /** The settings of a stage. Two stages with the same id use one {@code Jobs}. */
  static final class Stage {
    final int id;
    final Form form;
    final int slots;
    final int window;
    final Policy policy;
    final boolean completionOrder;
    final List<Integer> limits;
    final int attempts;
    final int backOff;
    final int hedge;
    final int timeout;
    final int keys;
    final int batchSize;
    final int maxWait;
    final int weightBudget;

    /** The one of its limits of which an input takes 0 to 3 permits, or -1. */
    final int costLimit;

    /** For each {@code limiterBy}, the limits among which it chooses. */
    final List<List<Integer>> choices = new ArrayList<>();

    /** With a journal, how many of four inputs it has kept. Otherwise -1. */
    final int keptOfFour;

    final boolean stops;

    /** A stage whose results are only collected has no window, and refuses a weight budget. */
    Stage(int id, SplittableRandom random, int limitCount, boolean collected) {
      this.id = id;
      form = List.of(Form.values()).get(random.nextInt(4));
      slots = 1 + random.nextInt(3);
      window = collected ? 0 : 1 + random.nextInt(7);
      policy = List.of(Policy.values()).get(Math.min(random.nextInt(8), 2));
      completionOrder = random.nextInt(4) == 0;
      limits = IntStream.range(0, limitCount).filter(i -> random.nextInt(3) > 0).boxed().toList();
      attempts = random.nextBoolean() ? 1 : 2 + random.nextInt(3);
      backOff = sometimes(random, 4) == 0 ? time(random) : 0;
      hedge = sometimes(random, 4) == 0 ? 0 : time(random);
      timeout = sometimes(random, 5) == 0 ? 0 : 2 * time(random);
      keys = hedge == 0 && random.nextInt(3) == 0 ? 1 + random.nextInt(5) : 0;
      batchSize = form == Form.BATCHES ? 2 + random.nextInt(3) : 1;
      maxWait = time(random);
      weightBudget = collected || form == Form.FLAT ? 0 : sometimes(random, 6) * (1 + slots / 2);
      costLimit =
          limits.isEmpty() || random.nextInt(3) > 0
              ? -1
              : limits.get(random.nextInt(limits.size()));
      List<Integer> others =
          IntStream.range(0, limitCount).filter(i -> !limits.contains(i)).boxed().toList();
      for (int left = others.isEmpty() ? 0 : random.nextInt(5) / 2; left > 0; left--) {
        choices.add(others);
      }
      keptOfFour = random.nextInt(4) == 0 ? random.nextInt(4) : -1;
      stops = random.nextInt(3) == 0;
    }

    private static int sometimes(SplittableRandom random, int oneIn) {
      return random.nextInt(oneIn) == 0 ? 1 : 0;
    }

    private static int pick(String input, int salt, int count) {
      return Math.floorMod(((input.hashCode() + salt * 977) * 0x9E3779B1) >> 16, count);
    }

    int keyOf(String input) {
      return pick(input, 0, keys);
    }

    int costOf(String input) {
      return pick(input, 1, 4);
    }

    /** Returns -1 for no limit. */
    int choiceOf(int function, String input) {
      List<Integer> among = choices.get(function);
      int place = pick(input, 3 + function, among.size() + 1);
      return place == among.size() ? -1 : among.get(place);
    }

    /** Of the elements that an earlier stage gives, only the first two of a stream can be. */
    boolean isKept(String input) {
      return keptOfFour > 0 && input.matches("\\d+(\\.[01])*") && pick(input, 2, 4) < keptOfFour;
    }

    /** What the journal has kept for an input. */
    List<String> keptValues(String input) {
      return form == Form.FLAT ? List.of(input + ".0", input + ".1") : List.of(input);
    }

    /** Returns how many permits of each limit a call for these inputs takes. */
    Map<Integer, Integer> permitsOf(List<String> inputs) {
      Map<Integer, Integer> permits = new TreeMap<>();
      limits.forEach(
          limit ->
              permits.put(
                  limit, limit == costLimit ? inputs.stream().mapToInt(this::costOf).sum() : 1));
      for (int i = 0; i < choices.size(); i++) {
        for (String input : inputs) {
          permits.put(choiceOf(i, input), 1);
        }
      }
      permits.remove(-1);
      return permits;
    }

    /** Every limit that one of its jobs may need. */
    List<Integer> allLimits() {
      return Stream.concat(limits.stream(), choices.stream().flatMap(List::stream))
          .distinct()
          .toList();
    }

    int backOffAfter(int failures) {
      return backOff << Math.min(Math.min(failures, attempts - 1) - 1, 2);
    }

    @Override
    public String toString() {
      return ("%n    %s N=%d W=%d %s completionOrder=%b limits=%s attempts=%d backOff=%d hedge=%d"
              + " timeout=%d keys=%d batchSize=%d maxWait=%d weightBudget=%d"
              + " costLimit=%d choices=%s keptOfFour=%d stops=%b")
          .formatted(
              form,
              slots,
              window,
              policy,
              completionOrder,
              limits,
              attempts,
              backOff,
              hedge,
              timeout,
              keys,
              batchSize,
              maxWait,
              weightBudget,
              costLimit,
              choices,
              keptOfFour,
              stops);
    }
  }

  static final int MOST_INPUTS = 24;
  private static final int MOST_STAGES = 3;

  /** Some times are round, so that different alarms also fall due together. */
  private static int time(SplittableRandom random) {
    return random.nextBoolean() ? 1000 : 500 + random.nextInt(2000);
  }

  static Scenario draw(SplittableRandom random) {
    List<Limit> limits = new ArrayList<>();
    for (int left = random.nextInt(4); left > 0; left--) {
      limits.add(new Limit(1 + random.nextInt(3), random.nextInt(3) == 0 ? time(random) : 0));
    }
    List<Pipeline> pipelines = new ArrayList<>();
    int stages = random.nextInt(3) == 0 ? 2 + random.nextInt(MOST_STAGES - 1) : 1;
    pipelines.add(drawPipeline(random, 0, stages, limits.size()));
    if (stages == 1 && random.nextInt(5) == 0) {
      pipelines.add(pipelines.get(0));
    } else if (stages < MOST_STAGES && !limits.isEmpty() && random.nextBoolean()) {
      pipelines.add(drawPipeline(random, stages, 1, limits.size()));
    }
    return new Scenario(limits, pipelines, 3 * time(random));
  }

  private static Pipeline drawPipeline(SplittableRandom random, int id, int length, int limits) {
    Terminal terminal = List.of(Terminal.values()).get(random.nextInt(5) / 2);
    List<Stage> stages = new ArrayList<>();
    for (int i = 0; i < length; i++) {
      stages.add(
          new Stage(id + i, random, limits, terminal == Terminal.TO_LIST && i == length - 1));
    }
    return new Pipeline(
        List.of(Source.values()).get(Math.max(0, random.nextInt(6) - 3)), stages, terminal);
  }
}
