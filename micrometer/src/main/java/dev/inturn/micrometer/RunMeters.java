package dev.inturn.micrometer;

import dev.inturn.JobListener;
import dev.inturn.JobReport;
import dev.inturn.RunInfo;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Records the jobs of one run. */
final class RunMeters implements JobListener {
  private record Timers(Timer queued, Timer running, Timer waiting) {}

  private final Gauges gauges;
  private final Counter retries;
  private final Counter hedges;
  private final Counter hedgeWins;
  private final Timers successes;
  private final Timers failures;
  private final Timers cancellations;

  /** A job that is cancelled during a back-off finishes without running. */
  private final Set<Long> running = ConcurrentHashMap.newKeySet();

  /** Every series exists from the start, so that the rate of the first failure can be seen. */
  RunMeters(MeterRegistry registry, RunInfo run) {
    Tags tags = Tags.of("name", run.name());
    gauges = Gauges.of(registry, run);
    retries = counter(registry, "inturn.job.retries", tags, "Attempts that were retried");
    hedges = counter(registry, "inturn.job.hedges", tags, "Copies that a hedge has started");
    hedgeWins =
        counter(registry, "inturn.job.hedge.wins", tags, "Jobs whose result came from a copy");
    successes = timers(registry, tags.and("outcome", "success"));
    failures = timers(registry, tags.and("outcome", "failure"));
    cancellations = timers(registry, tags.and("outcome", "cancelled"));
  }

  private static Counter counter(MeterRegistry registry, String name, Tags tags, String text) {
    return Counter.builder(name).tags(tags).description(text).register(registry);
  }

  private static Timer timer(MeterRegistry registry, String name, Tags tags, String text) {
    return Timer.builder(name).tags(tags).description(text).register(registry);
  }

  private static Timers timers(MeterRegistry registry, Tags tags) {
    return new Timers(
        timer(
            registry,
            "inturn.job.queued",
            tags,
            "A job's wait for a slot, a permit, its key or a back-off"),
        timer(registry, "inturn.job.running", tags, "The time of a job's attempts"),
        timer(registry, "inturn.job.waiting", tags, "The time from a job's end to its turn"));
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
    hedges.increment(report.hedges());
    hedgeWins.increment(report.hedgeWon() ? 1 : 0);
    Throwable failure = report.failure();
    Timers timers =
        failure == null
            ? successes
            : failure instanceof CancellationException ? cancellations : failures;
    timers.queued().record(report.queued());
    timers.running().record(report.running());
    timers.waiting().record(report.waiting());
  }
}
