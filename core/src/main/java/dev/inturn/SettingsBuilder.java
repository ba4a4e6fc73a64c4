package dev.inturn;

import dev.inturn.engine.base.Clock;
import dev.inturn.engine.base.Limits;
import dev.inturn.engine.base.Lists;
import dev.inturn.engine.base.SystemClock;
import dev.inturn.engine.config.Context;
import dev.inturn.engine.config.Settings;
import dev.inturn.engine.config.Settings.Hedge;
import dev.inturn.engine.config.Settings.Policy;
import dev.inturn.engine.config.Settings.RetryRule;
import dev.inturn.engine.config.Signal;
import dev.inturn.engine.limit.PermitSet;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.ThreadFactory;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The settings of a {@link Jobs} that is being made, with their defaults. */
final class SettingsBuilder {
  long slots = Limits.UNBOUNDED;
  boolean platformThreads;
  int chosenWindow;
  Policy policy = Policy.IN_TURN;
  boolean completionOrder;
  boolean interrupts = true;
  boolean readsOnCallerThread;
  @Nullable Duration timeout;
  @Nullable Duration deadline;
  @Nullable Hedge hedge;
  @Nullable RetryRule retry;
  PermitSet limiters = PermitSet.NONE;
  @Nullable ThreadFactory threadFactory;
  List<Supplier<Context.Layer>> carriers = List.of();
  List<JobListener> listeners = List.of();
  List<Signal> signals = List.of();
  Clock clock = SystemClock.INSTANCE;
  RunDescription description = new RunDescription("inturn", List.of());

  SettingsBuilder() {}

  SettingsBuilder(Settings from) {
    slots = from.slots();
    platformThreads = from.platformThreads();
    chosenWindow = from.chosenWindow();
    policy = from.policy();
    completionOrder = from.completionOrder();
    interrupts = from.interrupts();
    readsOnCallerThread = from.readsOnCallerThread();
    timeout = from.timeout();
    deadline = from.deadline();
    hedge = from.hedge();
    retry = from.retry();
    limiters = from.limiters();
    threadFactory = from.threadFactory();
    carriers = from.carriers();
    listeners = from.listeners();
    signals = from.signals();
    clock = from.clock();
    description = (RunDescription) from.description();
  }

  SettingsBuilder addLimiter(Limiter limiter) {
    if (!limiters.contains(limiter.permits)) {
      limiters = limiters.with(limiter.permits);
      description =
          new RunDescription(
              description.name(), List.copyOf(Lists.plus(description.limiters(), limiter)));
    }
    return this;
  }

  Settings build() {
    return new Settings(
        slots,
        platformThreads,
        chosenWindow,
        policy,
        completionOrder,
        interrupts,
        readsOnCallerThread,
        timeout,
        deadline,
        hedge,
        retry,
        limiters,
        threadFactory,
        carriers,
        listeners,
        signals,
        clock,
        description);
  }
}
