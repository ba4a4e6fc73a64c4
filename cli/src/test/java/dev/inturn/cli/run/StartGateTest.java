package dev.inturn.cli.run;

import static dev.inturn.cli.Fixture.job;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.cli.Fixture;
import dev.inturn.cli.job.CommandJob;
import dev.inturn.cli.process.DaemonThreads;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(30)
final class StartGateTest {
  @Test
  void aJobWaitsForTheDelayAndGivesUpAtAStop() throws Exception {
    Fixture fixture = new Fixture("--delay 1h");
    ProcessSupervisor supervisor = new ProcessSupervisor(fixture.config.failure());
    StartGate gate =
        new StartGate(fixture.config.jobs().waits(), null, 2, supervisor, fixture.warnings);
    List<CommandJob> jobs = List.of(job(1), job(2));
    jobs.forEach(gate::queued);
    FutureTask<String> second = new FutureTask<>(() -> gate.await(jobs.getLast(), false));
    Thread waiter = DaemonThreads.start(second);
    awaitParked(waiter);
    assertThat(gate.await(jobs.getFirst(), false)).isEqualTo(":");
    awaitParked(waiter);
    supervisor.stop(false);
    assertThat(second.get()).isNull();
  }

  @Test
  void eachHostRunsOneJobAndOnlySoManyHostsRun() throws Exception {
    HostTurns turns = new HostTurns(2);
    List<CommandJob> jobs =
        Stream.of("a", "a", "b", "c")
            .map(host -> new CommandJob(job(1).binding, 1, null, host))
            .toList();
    jobs.forEach(turns::queued);
    turns.await(jobs.get(0));
    turns.await(jobs.get(2));
    for (int waiting : List.of(1, 3)) {
      FutureTask<Boolean> turn =
          new FutureTask<>(
              () -> {
                turns.await(jobs.get(waiting));
                return true;
              });
      awaitParked(DaemonThreads.start(turn));
      assertThat(turn).isNotDone();
      turns.ended(jobs.get(waiting - 1));
      assertThat(turn.get()).isTrue();
    }
  }

  private static void awaitParked(Thread thread) {
    while (thread.getState() == Thread.State.RUNNABLE) {
      Thread.onSpinWait();
    }
  }
}
