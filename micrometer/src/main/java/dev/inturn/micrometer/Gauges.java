package dev.inturn.micrometer;

import static java.util.Objects.requireNonNull;

import dev.inturn.Limiter;
import dev.inturn.RunInfo;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import java.util.Collections;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.ToDoubleFunction;

/**
 * What the gauges of one name show. A registry keeps only the first gauge of a name, and warns of a
 * second. So all listeners of that registry count in the same place, which registers each gauge
 * once.
 */
final class Gauges {
  private static final Map<MeterRegistry, Map<String, Gauges>> ALL = new WeakHashMap<>();

  final LongAdder running = new LongAdder();
  final LongAdder waiting = new LongAdder();

  /** The runs that have not been collected. One that has ended has no queued jobs. */
  private final Set<RunInfo> runs = Collections.newSetFromMap(new WeakHashMap<>());

  /** For each position, the limiter of the latest run that had one there. */
  private final Map<Integer, Limiter> limiters = new ConcurrentHashMap<>();

  /** The gauges that are in the registry. Its filters may have changed their ids. */
  private final Map<String, Meter.Id> registered = new ConcurrentHashMap<>();

  static Gauges of(MeterRegistry registry, RunInfo run) {
    Gauges gauges;
    synchronized (ALL) {
      gauges =
          ALL.computeIfAbsent(registry, Gauges::watch)
              .computeIfAbsent(run.name(), name -> new Gauges());
    }
    gauges.add(registry, run);
    return gauges;
  }

  /** A gauge that is removed, as when the registry is cleared, comes back with the next run. */
  private static Map<String, Gauges> watch(MeterRegistry registry) {
    Map<String, Gauges> byName = new ConcurrentHashMap<>();
    registry
        .config()
        .onMeterRemoved(
            meter -> byName.values().forEach(one -> one.registered.values().remove(meter.getId())));
    return byName;
  }

  private synchronized void add(MeterRegistry registry, RunInfo run) {
    synchronized (runs) {
      runs.add(run);
    }
    Tags tags = Tags.of("name", run.name());
    register(
        registry,
        "inturn.jobs.queued",
        tags,
        "Jobs that wait for a slot, a permit, their key or a back-off",
        Gauges::queued);
    register(
        registry,
        "inturn.jobs.running",
        tags,
        "Jobs that are running",
        shown -> shown.running.doubleValue());
    register(
        registry,
        "inturn.jobs.waiting",
        tags,
        "Jobs that have finished and wait for their turn",
        shown -> shown.waiting.doubleValue());
    for (int i = 0; i < run.limiters().size(); i++) {
      int position = i;
      limiters.put(position, run.limiters().get(position));
      register(
          registry,
          "inturn.limiter.size",
          tags.and("limiter", Integer.toString(position)),
          "The limit of a limiter: jobs at once, or starts per period",
          shown -> requireNonNull(shown.limiters.get(position)).permits());
    }
  }

  private void register(
      MeterRegistry registry,
      String name,
      Tags tags,
      String description,
      ToDoubleFunction<Gauges> value) {
    String key = name + tags;
    if (!registered.containsKey(key)) {
      Gauge gauge =
          Gauge.builder(name, this, value).tags(tags).description(description).register(registry);
      registered.put(key, gauge.getId());
    }
  }

  private double queued() {
    synchronized (runs) {
      return runs.stream().mapToDouble(RunInfo::queuedJobs).sum();
    }
  }
}
