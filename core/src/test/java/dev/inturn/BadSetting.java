package dev.inturn;

import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.Duration;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** A setting, by its name in the message, and a call that gives it a value below its range. */
record BadSetting(String name, boolean isDuration, Consumer<Integer> set) {
  private static final Jobs JOBS = Jobs.atMost(1);
  private static final List<BadSetting> ALL =
      List.of(
          number("atMost", Jobs::atMost),
          number("window", JOBS::window),
          number("permits", Limiter::of),
          number("permits", Limiter.of(1)::resize),
          number("starts", n -> Limiter.rate(n, Duration.ofSeconds(1))),
          number("attempts", Retry::attempts),
          number("weightBudget", n -> JOBS.map(List.of(), i -> i).weightBudget(n, r -> 1)),
          number("min", n -> Limiter.adaptive(n, 4, e -> true)),
          number("max", n -> Limiter.adaptive(1, n, e -> true)),
          duration("hedge", JOBS::hedge),
          duration("timeout", JOBS::timeout),
          duration("deadline", JOBS::deadline),
          duration("period", period -> Limiter.rate(1, period)),
          duration("backoff", first -> Retry.attempts(2).backoff(first, Duration.ofDays(1))));

  private static BadSetting number(String name, Consumer<Integer> set) {
    return new BadSetting(name, false, set);
  }

  private static BadSetting duration(String name, Consumer<Duration> set) {
    return new BadSetting(name, true, millis -> set.accept(Duration.ofMillis(millis)));
  }

  static void checkOne(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    BadSetting setting = ALL.get(random.nextInt(ALL.size()));
    int value = random.nextBoolean() ? 0 : random.nextInt(Integer.MIN_VALUE, 0);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> setting.set.accept(value))
        .withMessageContaining(setting.name)
        .withMessageEndingWith(" " + (setting.isDuration ? Duration.ofMillis(value) : value));
  }
}
