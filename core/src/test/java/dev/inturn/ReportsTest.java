package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.tuple;

import dev.inturn.Audit.Caller;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Names of runs, and the reports that listeners get. */
final class ReportsTest {
  @RegisterExtension final Audit audit = new Audit();
  private final FakeClock clock = new FakeClock();
  private final Queue<JobReport> reports = new ConcurrentLinkedQueue<>();
  private final CountDownLatch secondFinished = new CountDownLatch(1);
  private final Jobs jobs =
      audit
          .watch(Jobs.atMost(2))
          .clock(clock)
          .listener(
              new JobListener() {
                @Override
                public void finished(long index, Throwable failure) {
                  if (index == 1) {
                    secondFinished.countDown();
                  }
                }

                @Override
                public void reported(JobReport report) {
                  reports.add(report);
                }
              });

  @Test
  void aReportSplitsAJobsTime() throws Exception {
    Gate gate = new Gate();
    Job<String, String, Exception> job =
        input -> {
          if (input.equals("a") && clock.nanoTime() == 0) {
            throw new IOException();
          }
          return input.equals("a") ? gate.pass(input) : input;
        };
    Retry retry = Retry.attempts(2).delayFrom(e -> ofSeconds(2));
    Caller<?> caller = Audit.call(jobs.retry(retry).map(List.of("a", "b"), job)::toList);
    secondFinished.await();
    clock.advance(ofSeconds(2));
    gate.awaitArrivals(1);
    clock.schedule(0, () -> {});
    clock.advance(ofSeconds(3));
    gate.open();
    caller.result();
    assertThat(reports)
        .extracting(
            JobReport::input,
            JobReport::attempts,
            JobReport::queued,
            JobReport::running,
            JobReport::waiting)
        .containsExactly(
            tuple("a", 2, ofSeconds(2), ofSeconds(3), ofSeconds(0)),
            tuple("b", 1, ofSeconds(0), ofSeconds(0), ofSeconds(5)));
  }

  @Test
  void aJobThatGetsNoTurnIsReportedToo() throws Exception {
    Job<Integer, Integer, Exception> job =
        i -> {
          if (i == 0) {
            secondFinished.await();
            throw new IOException("boom");
          }
          return i;
        };
    assertThat(Audit.call(jobs.map(range(2), job)::toList).failure()).hasMessage("boom");
    assertThat(reports)
        .extracting(JobReport::index, JobReport::delivered, report -> report.failure() != null)
        .containsExactlyInAnyOrder(tuple(0L, true, true), tuple(1L, false, false));
  }

  @Test
  void runsAreToldApart() throws Exception {
    Limiter limiter = audit.limiter(1);
    Jobs first = jobs.limiter(limiter).named("first");
    first.forEach(range(1), i -> {});
    first.forEachBatch(range(2), 2, ofSeconds(9), batch -> {});
    jobs.forEach(range(1), i -> {});
    assertThat(reports).extracting(report -> report.run().id()).doesNotHaveDuplicates();
    assertThat(reports)
        .extracting(
            report -> report.run().name(), report -> report.run().limiters(), JobReport::input)
        .containsExactly(
            tuple("first", List.of(limiter), 0),
            tuple("first", List.of(limiter), range(2)),
            tuple("inturn", List.of(), 0));
  }

  @Test
  void threadsBearTheName() throws Exception {
    Jobs named = Jobs.atMost(1).named("fetch");
    assertThat(named.map(range(1), i -> Thread.currentThread().getName()).toList())
        .containsExactly("fetch");
    assertThatIllegalArgumentException().isThrownBy(() -> named.named(" "));
  }

  @Test
  void aContextThatDoesNotRunTheJobFailsIt() {
    assertThatIllegalStateException()
        .isThrownBy(jobs.contextAround(() -> task -> {}).map(range(1), i -> i)::toList)
        .withMessageContaining("contextAround");
  }

  @Test
  void aRunTellsHowManyOfItsJobsAreQueued() throws Exception {
    CompletableFuture<RunInfo> info = new CompletableFuture<>();
    JobListener listener =
        new JobListener() {
          @Override
          public JobListener forRun(RunInfo run) {
            info.complete(run);
            return this;
          }
        };
    Gate running = new Gate();
    Retry later = Retry.attempts(2).delayFrom(e -> Duration.ofDays(1));
    try (TaskGroup<Exception> group = Jobs.atMost(1).retry(later).listener(listener).group()) {
      group.fork(() -> Integer.parseInt("backs off"));
      for (int i = 0; i < 3; i++) {
        group.fork(() -> running.pass());
      }
      running.awaitArrivals(1);
      assertThat(info.get().queuedJobs()).isEqualTo(3);
      group.cancel();
    }
    assertThat(info.get().queuedJobs()).isZero();
  }
}
