package dev.inturn;

import dev.inturn.engine.base.Limits;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.config.Signal;
import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;

/** Shows users the engine's settings. */
record SettingsView(Settings settings) implements JobSettings {
  static JobSettings of(Settings settings) {
    return new SettingsView(settings);
  }

  @Override
  public OptionalInt atMost() {
    return bounded(settings.slots());
  }

  @Override
  public OptionalInt window() {
    return bounded(settings.window());
  }

  private static OptionalInt bounded(long limit) {
    return limit == Limits.UNBOUNDED
        ? OptionalInt.empty()
        : OptionalInt.of((int) Math.min(limit, Integer.MAX_VALUE));
  }

  @Override
  public boolean failsFast() {
    return settings.policy() == Settings.Policy.FAIL_FAST;
  }

  @Override
  public boolean keepsGoing() {
    return settings.policy() == Settings.Policy.KEEP_GOING;
  }

  @Override
  public boolean inCompletionOrder() {
    return settings.completionOrder();
  }

  @Override
  public boolean interrupts() {
    return settings.interrupts();
  }

  @Override
  public boolean readsOnCallerThread() {
    return settings.readsOnCallerThread();
  }

  @Override
  public Optional<Duration> hedge() {
    return Optional.ofNullable(settings.hedge()).map(hedge -> Duration.ofNanos(hedge.afterNanos()));
  }

  @Override
  public Optional<Duration> deadline() {
    return Optional.ofNullable(settings.deadline());
  }

  @Override
  public boolean isStopped() {
    return settings.signals().stream().anyMatch(Signal::isRaised);
  }
}
