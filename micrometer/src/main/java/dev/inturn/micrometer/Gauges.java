package dev.inturn.micrometer;

import dev.inturn.Limiter;
import dev.inturn.RunInfo;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.atomic.LongAdder;

/**
 * What the gauges of one name show. A registry keeps only the first gauge of a name, so all
 * listeners of that registry must count in the same place.
 */
final class Gauges {
  private static final Map<MeterRegistry, Map<String, Gauges>> ALL = new WeakHashMap<>();

  final LongAdder running = new LongAdder();
  final LongAdder waiting = new LongAdder();
  private volatile List<Limiter> limiters = List.of();

  /** Registers them for each run, since the registry may have been cleared. */
  static Gauges of(MeterRegistry registry, RunInfo run) {
    Gauges gauges;
    synchronized (ALL) {
      gauges =
          ALL.computeIfAbsent(registry, r -> new HashMap<>())
              .computeIfAbsent(run.name(), name -> new Gauges());
    }
    gauges.limiters = run.limiters();
    Gauge.builder("inturn.jobs.running", gauges.running, LongAdder::sum)
        .tag("name", run.name())
        .register(registry);
    Gauge.builder("inturn.jobs.waiting", gauges.waiting, LongAdder::sum)
        .tag("name", run.name())
        .register(registry);
    for (int i = 0; i < run.limiters().size(); i++) {
      int position = i;
      Gauge.builder("inturn.limiter.size", gauges, shown -> shown.sizeOf(position))
          .tags("name", run.name(), "limiter", Integer.toString(position))
          .register(registry);
    }
    return gauges;
  }

  private double sizeOf(int position) {
    List<Limiter> latest = limiters;
    return position < latest.size() ? latest.get(position).permits() : Double.NaN;
  }
}
