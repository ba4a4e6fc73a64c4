package dev.inturn.cli.run;

import static dev.inturn.cli.Fixture.exit;
import static dev.inturn.cli.Fixture.job;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.inturn.cli.Fixture;
import dev.inturn.cli.job.AbruptEnd;
import dev.inturn.cli.job.JobEnd;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Jobs whose attempts end as their inputs say, run one after another. */
@Timeout(30)
final class JobRunnerTest {
  private final AbruptEnd abruptEnd = new AbruptEnd();
  private final List<String> attempts = new ArrayList<>();
  private ProcessSupervisor supervisor;
  private RunStatus status;
  private Runnable duringAttempt = () -> {};

  /** Each job is the ends of its attempts, with commas between them. The last one repeats. */
  private void run(String options, String... jobs) {
    Fixture fixture = new Fixture(options);
    supervisor = new ProcessSupervisor(fixture.config.failure());
    status = new RunStatus(fixture.config, supervisor, abruptEnd, () -> jobs.length);
    Deque<String> ends = new ArrayDeque<>();
    Attempts scripted =
        (started, host, _, _, _) -> {
          attempts.add(started.job().number() + "@" + started.slot());
          duringAttempt.run();
          String end = ends.size() > 1 ? ends.removeFirst() : ends.getFirst();
          if (end.equals("FAULT")) {
            throw new IOException("no room");
          }
          return started.ended(
              host,
              0,
              end.matches("\\d+")
                  ? exit(Integer.parseInt(end))
                  : JobEnd.of(JobEnd.Cause.valueOf(end)));
        };
    JobRunner runner =
        new JobRunner(
            fixture.config,
            scripted,
            new StartGate(fixture.config.jobs().waits(), null, 1, supervisor, fixture.warnings),
            supervisor,
            status,
            new JobObservers(status));
    PrintStream nowhere = new PrintStream(OutputStream.nullOutputStream(), false, ISO_8859_1);
    for (int i = 0; i < jobs.length; i++) {
      ends.clear();
      Collections.addAll(ends, jobs[i].split(",", -1));
      TrackedJob tracked = new TrackedJob(job(i + 1), null);
      runner.queued(tracked);
      Throwable again;
      do {
        again = catchThrowable(() -> runner.attempt(tracked, nowhere, nowhere));
      } while (again instanceof JobRunner.Again);
      assertThat(again).isNull();
    }
    status.inputEnded();
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          -k => 0 0 => 2 => 0 => true =>
          -k => 3 0 4 => 3 => 2 => true => 2 jobs failed: in1 (exit 3), in3 (exit 4)
          -k => 1 1 1 1 1 1 => 6 => 6 => true => 6 jobs failed: in1 (exit 1), in2 (exit 1), in3 (exit 1), in4 (exit 1), in5 (exit 1), and 1 more
          --gnu => 3 => 1 => 1 => true =>
          --delay 0.001 --retries 3 => 1,0 1 => 5 => 1 => true => 1 job failed: in2 (exit 1)
          --retries 2 => AGAIN,AGAIN,TIME_OUT,0 => 4 => 0 => true =>
          --retries 2 => NO_START => 1 => 1 => true => 1 job failed: in1 (exit 255)
          -k => FAULT 0 => 1 => 255 => false => cannot run job 1: no room
          --halt soon,fail=1 => 0 7 0 => 2 => 7 => false => 1 job failed: in2 (exit 7); halted
          --halt now,fail=2 => 5 7 0 => 2 => 7 => false => 2 jobs failed: in1 (exit 5), in2 (exit 7); halted
          --gnu --halt now,fail=2 => 5 7 0 => 2 => 2 => false => 2 jobs failed: in1 (exit 5), in2 (exit 7); halted
          --gnu --halt now,fail=1 => 5 => 1 => 5 => true => 1 job failed: in1 (exit 5); halted
          --halt now,success=1 => 5 0 0 => 2 => 0 => false => 1 job failed: in1 (exit 5)
          --halt now,done=2 => 5 0 0 => 2 => 0 => false => 1 job failed: in1 (exit 5)
          --halt soon,fail=30% => 0 5 0 => 2 => 34 => false => 1 job failed: in2 (exit 5); halted
          --halt now,fail=1 => TIME_OUT => 1 => 143 => true => 1 job failed: in1 (timed out); halted
          --gnu --halt now,fail=1 => TIME_OUT => 1 => 255 => true => 1 job failed: in1 (timed out); halted
          """)
  void theAttemptsAndTheStatus(
      String options, String jobs, int count, int exit, boolean complete, String lastWords) {
    run(options, jobs.split(" ", -1));
    assertThat(attempts).hasSize(count).allMatch(attempt -> attempt.endsWith("@1"));
    assertThat(status.status()).isEqualTo(exit);
    assertThat(status.isComplete()).isEqualTo(complete);
    assertThat(status.lastWords(true))
        .isEqualTo(lastWords == null ? List.of() : List.of(lastWords));
  }

  @Test
  void aGentleHaltEndsTheRetriesOfAJobThatIsRunning() {
    duringAttempt = () -> supervisor.stop(false);
    run("--retries 3", "1");
    assertThat(attempts).hasSize(1);
    assertThat(status.status()).isEqualTo(1);
  }

  @Test
  void aGentleHaltStillLetsALostAttemptRunAgain() {
    duringAttempt = () -> supervisor.stop(false);
    run("", "AGAIN,0", "0");
    assertThat(attempts).containsExactly("1@1", "1@1");
  }

  @Test
  void theFirstSignalDecidesTheStatusAndAStoppedJobIsNoFailure() {
    duringAttempt =
        () -> {
          status.signalled(15);
          status.signalled(2);
        };
    run("", "STOP", "0");
    assertThat(status.status()).isEqualTo(143);
    assertThat(status.lastWords(false)).isEmpty();
    assertThat(abruptEnd.hasCome()).isTrue();
  }

  @ParameterizedTest
  @CsvSource({"1,1,1", "1 0,141,0"})
  void aReaderThatLeavesCountsOnlyIfAJobWasLeftUndone(String jobs, int exit, int lines) {
    duringAttempt = () -> status.readerLeft();
    run("", jobs.split(" ", -1));
    assertThat(status.status()).isEqualTo(exit);
    assertThat(status.lastWords(false)).hasSize(lines);
  }

  @ParameterizedTest
  @CsvSource({"-k,0", "--gnu,1"})
  void aJobThatPerlDrops(String options, int exit) {
    run(options);
    status.skipped();
    assertThat(status.status()).isEqualTo(exit);
  }
}
