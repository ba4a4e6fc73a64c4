package dev.inturn.cli.progress;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.job.JobEnd;
import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.process.Exit;
import dev.inturn.cli.template.PlaceholderValues;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

final class ProgressCountsTest {
  private final AtomicLong seconds = new AtomicLong();
  private final ProgressCounts board = new ProgressCounts(() -> seconds.get() * 1_000_000_000);

  private StartedJob start(int number) {
    CommandJob job =
        new CommandJob(PlaceholderValues.of(List.of("in" + number), number), number, null, null);
    board.queued(job);
    StartedJob started = new StartedJob(job, 1, 0);
    board.started(started);
    return started;
  }

  private void end(StartedJob job, int status) {
    board.ended(job.ended(":", 0, new JobEnd(JobEnd.Cause.ITSELF, new Exit(status, 0))));
  }

  @Test
  void timeLeftComesOnceTheTotalIsKnownAndLeavesSkippedJobsOut() {
    start(1);
    end(start(2), 1);
    seconds.set(10);
    assertThat(board.summary(80, true)).isEqualTo("1 done, 1 running, 1 failed, 0.10/s");
    board.counted(11);
    board.skipped();
    assertThat(board.summary(80, false))
        .isEqualTo("10% 1/10 done, 1 running, 1 failed, 0.10/s, 1m30s left, 1 skipped");
    assertThat(board.summary(30, true)).startsWith("10% 1/10 1 run 1 fail 1m30s");
    board.close();
    assertThat(board.summary(80, false)).endsWith("0.10/s, 1 skipped");
  }

  @Test
  void runningJobsAreListedBeforeAnyIsLeftOut() {
    start(1);
    IntStream.range(2, 9).forEach(number -> end(start(number), 0));
    start(9);
    assertThat(board.jobs(4).stream().map(line -> line.strip().replaceAll(" +", " ")))
        .containsExactly(
            "1 running 0s in1", "2 done, waiting in2", "9 running 0s in9", "and 6 more");
  }
}
