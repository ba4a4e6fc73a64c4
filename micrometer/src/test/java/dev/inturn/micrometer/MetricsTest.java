package dev.inturn.micrometer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import dev.inturn.Job;
import dev.inturn.JobListener;
import dev.inturn.Jobs;
import dev.inturn.Limiter;
import dev.inturn.Retry;
import dev.inturn.TaskGroup;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.slf4j.LoggerFactory;

@Timeout(60)
final class MetricsTest {
  private final MeterRegistry registry = new SimpleMeterRegistry();
  private final CountDownLatch secondRested = new CountDownLatch(1);

  private Jobs named(String name) {
    return Jobs.atMost(2)
        .named(name)
        .listener(MicrometerJobs.metrics(registry))
        .listener(
            new JobListener() {
              @Override
              public void retried(long index, Throwable failure, Duration delay) {
                secondRested.countDown();
              }

              @Override
              public void finished(long index, Throwable failure) {
                secondRested.countDown();
              }
            });
  }

  private double gauge(String meter) {
    return registry.get(meter).tag("name", "fetch").gauge().value();
  }

  private long count(String timer, String name, String outcome) {
    return registry
        .get("inturn.job." + timer)
        .tags("name", name, "outcome", outcome)
        .timer()
        .count();
  }

  @Test
  void eachStageHasItsTimers() throws Exception {
    AtomicInteger calls = new AtomicInteger();
    Job<Integer, Integer, IOException> flaky =
        i -> {
          if (calls.incrementAndGet() == 1) {
            throw new IOException();
          }
          return i;
        };
    named("parse")
        .forEachBatch(
            named("fetch").retry(Retry.attempts(2)).map(List.of(1, 2, 3), flaky),
            3,
            Duration.ofDays(1),
            batch -> {});
    for (String timer : List.of("queued", "running", "waiting")) {
      assertThat(count(timer, "fetch", "success")).isEqualTo(3);
      assertThat(count(timer, "parse", "success")).isOne();
    }
    assertThat(registry.get("inturn.job.retries").tag("name", "fetch").counter().count()).isOne();
  }

  @Test
  void gaugesShowARunOfALaterListener() throws Exception {
    named("fetch").forEach(List.of(), i -> {});
    Limiter limiter = Limiter.of(5);
    Job<Integer, List<Double>, RuntimeException> job =
        i -> {
          if (i == 1) {
            return List.of();
          }
          secondRested.await();
          limiter.resize(7);
          return List.of(
              gauge("inturn.jobs.running"),
              gauge("inturn.jobs.waiting"),
              gauge("inturn.limiter.size"));
        };
    assertThat(named("fetch").limiter(limiter).map(List.of(0, 1), job).toList().get(0))
        .containsExactly(1.0, 1.0, 7.0);
    assertThat(gauge("inturn.jobs.waiting")).isZero();
  }

  @Test
  void gaugesReturnToZeroAfterAFailure() {
    Retry retry =
        Retry.attempts(2).when(e -> e instanceof IOException).delayFrom(e -> Duration.ofDays(1));
    Job<Integer, Integer, IOException> job =
        i -> {
          if (i == 1) {
            throw new IOException();
          }
          secondRested.await();
          throw new IllegalStateException("boom");
        };
    assertThatThrownBy(named("fetch").retry(retry).map(List.of(0, 1), job)::toList)
        .hasMessage("boom");
    assertThat(gauge("inturn.jobs.running")).isZero();
    assertThat(gauge("inturn.jobs.waiting")).isZero();
    assertThat(count("running", "fetch", "failure")).isOne();
    assertThat(count("running", "fetch", "cancelled")).isOne();
  }

  @Test
  void everySeriesExistsWithADescriptionBeforeAnyJobHasRun() throws Exception {
    named("fetch").limiter(Limiter.of(1)).forEach(List.of(), i -> {});

    assertThat(count("running", "fetch", "failure")).isZero();
    assertThat(registry.getMeters())
        .hasSize(9 + 3 + 4)
        .allMatch(meter -> meter.getId().getDescription() != null);
  }

  @Test
  void aGaugeIsRegisteredOnceAndAgainAfterTheRegistryIsCleared() throws Exception {
    Logger logger = (Logger) LoggerFactory.getLogger(MeterRegistry.class);
    ListAppender<ILoggingEvent> logged = new ListAppender<>();
    logged.start();
    logger.addAppender(logged);
    try {
      for (int run = 0; run < 4; run++) {
        named("fetch").limiter(Limiter.of(5)).forEach(List.of(), i -> {});
        assertThat(gauge("inturn.limiter.size")).isEqualTo(5);
        if (run == 1) {
          registry.clear();
        }
      }
      assertThat(logged.list).isEmpty();
      registry.gauge("inturn.jobs.running", Tags.of("name", "fetch"), 1);
      assertThat(logged.list).as("what a second registration logs").hasSize(1);
    } finally {
      logger.detachAppender(logged);
    }
  }

  @Test
  void aRunWithoutALimiterLeavesTheLimitShown() throws Exception {
    named("fetch").limiter(Limiter.of(5)).forEach(List.of(), i -> {});
    named("fetch").forEach(List.of(), i -> {});
    assertThat(gauge("inturn.limiter.size")).isEqualTo(5);
  }

  @Test
  void queuedJobsOfAllRunsOfANameAreShown() throws Exception {
    Limiter paused = Limiter.of(1);
    paused.pause(Duration.ofDays(1));
    try (TaskGroup<Exception> one = named("fetch").limiter(paused).group();
        TaskGroup<Exception> other = named("fetch").limiter(paused).group()) {
      one.fork(() -> 1);
      one.fork(() -> 2);
      other.fork(() -> 3);
      assertThat(gauge("inturn.jobs.queued")).isEqualTo(3);
      one.cancel();
      assertThat(gauge("inturn.jobs.queued")).isEqualTo(1);
      other.cancel();
    }
  }

  @Test
  void hedgesAndTheirWinsAreCounted() throws Exception {
    CompletableFuture<Thread> original = new CompletableFuture<>();
    JobListener started =
        new JobListener() {
          @Override
          public void started(long index, int attempt) {
            original.complete(Thread.currentThread());
          }
        };
    named("fetch")
        .listener(started)
        .hedge(Duration.ofMillis(1))
        .forEach(
            List.of(0),
            i ->
                new CountDownLatch(original.join().equals(Thread.currentThread()) ? 1 : 0).await());

    assertThat(registry.get("inturn.job.hedges").counter().count()).isOne();
    assertThat(registry.get("inturn.job.hedge.wins").counter().count()).isOne();
  }
}
