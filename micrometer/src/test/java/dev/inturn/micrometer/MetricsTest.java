package dev.inturn.micrometer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Job;
import dev.inturn.JobListener;
import dev.inturn.Jobs;
import dev.inturn.Limiter;
import dev.inturn.Retry;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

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
}
