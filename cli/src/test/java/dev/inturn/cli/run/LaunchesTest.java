package dev.inturn.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.cli.Fixture;
import dev.inturn.cli.job.StartedJob;
import dev.inturn.cli.process.Launch;
import dev.inturn.cli.source.JobSource;
import java.util.List;
import org.junit.jupiter.api.Test;

final class LaunchesTest {
  private static Launch launch(String arguments, String host) {
    Fixture fixture =
        new Fixture(arguments + " e ::: a", "HOME=/home/u", "PWD=/home/u/work", "TMPDIR=/t");
    JobSource source = fixture.source();
    return new Launches(fixture.config, source.templates, fixture.environment)
        .of(new StartedJob(source.next(() -> {}), 3, 0), host);
  }

  @Test
  void aJobsVariables() {
    assertThat(launch("--process-slot-var S", ":").variables())
        .containsExactly("PARALLEL_SEQ=1", "PARALLEL_JOBSLOT=3", "S=2");
    assertThat(launch("-S u@h:22", "u@h:22").variables())
        .endsWith("PARALLEL_SSHLOGIN=u@h:22", "PARALLEL_SSHHOST=h");
    assertThat(launch("--gnu", ":").variables())
        .contains(
            "PARALLEL_PID=" + ProcessHandle.current().pid(), "TMPDIR=/t", "PARALLEL_SSHHOST=:");
  }

  @Test
  void onAHostADotIsTheSamePlaceUnderHomeAndTheNicenessIsAbsolute() {
    List<String> words = launch("-S h --wd . --nice 5", "h").arguments();
    assertThat(words.get(2)).contains("cd ~/\"$1\"");
    assertThat(words).endsWith("work/", "nice", "-n", "5", "--", "e", "a");
    assertThat(launch("--wd .", ":").arguments()).endsWith("./.", "e", "a");
  }
}
