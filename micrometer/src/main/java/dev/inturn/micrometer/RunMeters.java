package dev.inturn.micrometer;

import dev.inturn.JobListener;
import dev.inturn.JobReport;
import dev.inturn.RunInfo;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Records the jobs of one run. */
final class RunMeters implements JobListener {
  private record Timers(Timer queued, Timer running, Timer waiting) {}

  private final MeterRegistry registry;
  private final Tags tags;
  private final Gauges gauges;
  private final Counter retries;
  private final Map<String, Timers> byOutcome = new ConcurrentHashMap<>();

  /** A job that is cancelled during a back-off finishes without running. */
  private final Set<Long> running = ConcurrentHashMap.newKeySet();

  RunMeters(MeterRegistry registry, RunInfo run) {
    this.registry = registry;
    this.tags = Tags.of("name", run.name());
    this.gauges = Gauges.of(registry, run);
    this.retries = registry.counter("inturn.job.retries", tags);
  }

  @Override
  public void started(long index, int attempt) {
    running.add(index);
    gauges.running.increment();
  }

  @Override
  public void retried(long index, Throwable failure, Duration delay) {
    stopped(index);
    retries.increment();
  }

  @Override
  public void finished(long index, @Nullable Throwable failure) {
    stopped(index);
    gauges.waiting.increment();
  }

  private void stopped(long index) {
    if (running.remove(index)) {
      gauges.running.decrement();
    }
  }

  @Override
  public void reported(JobReport report) {
    gauges.waiting.decrement();
    Timers timers = byOutcome.computeIfAbsent(outcome(report.failure()), this::timers);
    timers.queued().record(report.queued());
    timers.running().record(report.running());
    timers.waiting().record(report.waiting());
  }

  private static String outcome(@Nullable Throwable failure) {
    if (failure == null) {
      return "success";
    }
    return failure instanceof CancellationException ? "cancelled" : "failure";
  }

  private Timers timers(String outcome) {
    Tags all = tags.and("outcome", outcome);
    return new Timers(
        registry.timer("inturn.job.queued", all),
        registry.timer("inturn.job.running", all),
        registry.timer("inturn.job.waiting", all));
  }
}
