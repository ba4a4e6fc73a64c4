package dev.inturn.model;

import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * One thing that happens from outside. The number chooses among the pipelines, limiters or running
 * jobs that there are by then, so a step keeps a meaning when earlier ones are removed.
 */
record Step(Kind kind, int number) {
  enum Kind {
    SUPPLY(10),
    SUCCEED(8),
    FAIL(6),
    /** Lets a {@code flatMap} job's stream give one element. */
    EMIT(10),
    TAKE(8),
    WAIT(5),
    RESIZE(1),
    PAUSE(1),
    END_INPUTS(0),
    STOP(0);

    private final int usualWeight;

    Kind(int usualWeight) {
      this.usualWeight = usualWeight;
    }
  }

  private static final int STEPS = 90;

  /** Each sequence has a mix of its own, so that some are outages and some have a backlog. */
  static List<Step> draw(SplittableRandom random) {
    List<Kind> mix =
        Stream.of(Kind.values())
            .flatMap(kind -> Stream.generate(() -> kind).limit(kind.usualWeight * factor(random)))
            .toList();
    int end = STEPS / 2 + random.nextInt(STEPS);
    int stop = random.nextInt(STEPS + STEPS / 2);
    return IntStream.range(0, STEPS)
        .mapToObj(
            i ->
                i == end
                    ? Kind.END_INPUTS
                    : i == stop ? Kind.STOP : mix.get(random.nextInt(mix.size())))
        .map(kind -> new Step(kind, random.nextInt(1 << 20)))
        .toList();
  }

  private static long factor(SplittableRandom random) {
    return 1L << random.nextInt(3);
  }

  <E> E choose(List<E> options) {
    return options.get(number % options.size());
  }

  /** A number from 1 to {@code most}, which does not depend on what {@link #choose} gives. */
  int amount(int most) {
    return 1 + number / 60 % most;
  }
}
