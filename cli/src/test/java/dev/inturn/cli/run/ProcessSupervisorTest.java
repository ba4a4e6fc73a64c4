package dev.inturn.cli.run;

import static dev.inturn.cli.Fixture.config;
import static dev.inturn.cli.Fixture.exit;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.cli.FakeChild;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.process.DaemonThreads;
import dev.inturn.cli.text.BulkOutput;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
final class ProcessSupervisorTest {
  private static ProcessSupervisor supervisor(String options) {
    return new ProcessSupervisor(config(options).failure());
  }

  private static Future<JobEnd> start(ProcessSupervisor supervisor, FakeChild child)
      throws InterruptedException {
    FutureTask<JobEnd> end =
        new FutureTask<>(
            () ->
                supervisor.await(
                    child, OutputStream.nullOutputStream(), OutputStream.nullOutputStream()));
    DaemonThreads.start(end);
    child.awaited.await();
    return end;
  }

  @Test
  void aTimeOutSendsEachSignalAndThenKill() throws Exception {
    FakeChild child = new FakeChild("");
    assertThat(start(supervisor("--timeout 0.01 --termseq INT,1,TERM,1"), child).get().cause())
        .isEqualTo(JobEnd.Cause.TIME_OUT);
    assertThat(child.signals).containsExactly("INT", "TERM", "KILL");
  }

  @Test
  void onlyAStopNowEndsJobsAndItEndsLateOnesToo() throws Exception {
    ProcessSupervisor supervisor = supervisor("--termseq TERM,1");
    FakeChild child = new FakeChild("");
    Future<JobEnd> end = start(supervisor, child);
    supervisor.stop(false);
    supervisor.suspend(() -> child.signals.add("self"));
    assertThat(child.signals).containsExactly("STOP", "self", "CONT");
    supervisor.stop(true);
    assertThat(end.get().cause()).isEqualTo(JobEnd.Cause.STOP);
    assertThat(start(supervisor, new FakeChild("")).get().cause()).isEqualTo(JobEnd.Cause.STOP);
    assertThat(supervisor.running()).isZero();
  }

  @Test
  void theYoungestOfSeveralJobsIsEvicted() throws Exception {
    ProcessSupervisor supervisor = supervisor("--termseq TERM,1");
    FakeChild older = new FakeChild("");
    Future<JobEnd> first = start(supervisor, older);
    Future<JobEnd> second = start(supervisor, new FakeChild(""));
    supervisor.evictYoungest();
    assertThat(second.get().cause()).isEqualTo(JobEnd.Cause.AGAIN);
    supervisor.evictYoungest();
    older.exit(3);
    assertThat(first.get()).isEqualTo(exit(3));
    assertThat(older.signals).isEmpty();
  }

  @Test
  void aPercentageIsOfTheMedianOnceThereAreThreeTimes() {
    TimeLimit limit = new TimeLimit(config("--timeout 200%").failure());
    limit.succeeded(900);
    limit.succeeded(10);
    assertThat(limit.nanos()).isEqualTo(TimeLimit.NONE);
    limit.succeeded(40);
    assertThat(limit.nanos()).isEqualTo(80);
    IntStream.range(0, 5000).forEach(_ -> limit.succeeded(7));
    assertThat(limit.nanos()).isEqualTo(14);
  }

  @Test
  void onlyALongWriteCountsAsAStall() throws IOException {
    AtomicLong millis = new AtomicLong();
    OutputStalls stalls = new OutputStalls(() -> millis.get() * 1_000_000);
    OutputStream slow =
        stalls.watch(
            new BulkOutput() {
              @Override
              public void write(byte[] bytes, int offset, int length) {
                millis.addAndGet(length);
              }
            });
    for (int length : List.of(9, 10, 9, 30)) {
      slow.write(new byte[length]);
    }
    millis.addAndGet(100);
    assertThat(stalls.nanos()).isEqualTo(40_000_000);
  }
}
