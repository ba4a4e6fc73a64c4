package dev.inturn.cli.config;

import static dev.inturn.cli.Fixture.config;
import static dev.inturn.cli.Fixture.file;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.cli.Fixture;
import dev.inturn.cli.Shell;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class ConfigurationTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          -j3 => 3
          --jobs 75% => 4
          --gnu -j75% => 5
          --gnu -j50% => 3
          -j+2 => 8
          -j-2 => 4
          -j-9 => 1
          -j+50% => 9
          -j1% => 1
          """)
  void slotsOnSixCores(String arguments, int slots) {
    assertThat(config(arguments).jobs().count().whole(6)).isEqualTo(slots);
  }

  @Test
  void aCountCanBeUnlimitedOrInAFile() throws IOException {
    assertThat(config("-j0").jobs().count().isUnlimited()).isTrue();
    assertThat(config("-j+0").jobs().count().isUnlimited()).isFalse();
    assertThat(config("-j29%").jobs().count().whole(100)).isEqualTo(29);
    assertThat(config("-j " + file(directory, "n", "# slots\n200%\r\n")).jobs().count().whole(2))
        .isEqualTo(4);
  }

  @Test
  void howJobsStart() {
    assertThat(
            config(
                    "--window 9 --total-jobs 2k --delay 1m1.5 --load 1.5 --memfree 2K --noswap --workdir d --nice -3 --process-slot-var S")
                .jobs())
        .isEqualTo(
            new JobConfig(
                null,
                9,
                2000,
                new JobConfig.Waits(
                    Duration.ofMillis(61_500),
                    new JobCount(0, 1.5, JobCount.Rounding.DOWN),
                    2048,
                    true),
                new JobConfig.Setting("d", -3, "S", false),
                false,
                CoreCount.THREADS));
    assertThat(config("--memfree 0").jobs().waits().leastFreeMemory()).isZero();
    assertThat(config("--slurm").jobs())
        .isEqualTo(
            new JobConfig(
                null,
                0,
                -1,
                new JobConfig.Waits(Duration.ZERO, null, 0, false),
                new JobConfig.Setting(null, null, null, false),
                true,
                CoreCount.THREADS));
  }

  @Test
  void howJobsEnd() {
    FailureConfig failure =
        config("--timeout 1h --retries 3 --termseq sigint,20,KILL,9,TERM").failure();
    assertThat(failure)
        .isEqualTo(
            new FailureConfig(
                Duration.ofHours(1),
                0,
                3,
                HaltRule.NEVER,
                List.of(
                    new FailureConfig.Step("INT", Duration.ofMillis(20)),
                    new FailureConfig.Step("KILL", Duration.ZERO))));
    assertThat(config("--timeout 250%").failure().timeoutPercent()).isEqualTo(250);
    assertThat(config("--retries 0").failure().attempts()).isEqualTo(Integer.MAX_VALUE);
    assertThat(config("").failure().signals()).containsExactly("TERM");
    assertThat(config("--gnu").failure().signals()).containsExactly("TERM", "TERM", "TERM");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          1 => soon,fail=1
          2 => now,fail=1
          -1 => soon,success=1
          -2 => now,success=1
          0 => never
          never,fail=1 => never
          30% => soon,fail=30%
          """)
  void theOlderFormsOfHalt(String older, String meaning) {
    assertThat(config("--halt " + older).failure().halt())
        .isEqualTo(config("--halt " + meaning).failure().halt());
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          -k => AS_WRITTEN => false
          --group --keep-order => WHOLE_JOBS => false
          --ungroup => MIXED => true
          --unordered => AS_WRITTEN => true
          --gnu => STANDARD_ERROR_LAST => false
          --gnu --group => WHOLE_JOBS => false
          --gnu --group --line-buffer => AS_WRITTEN => false
          """)
  void theOrderOfOutput(String arguments, OutputConfig.Order order, boolean asTheyFinish) {
    assertThat(config(arguments).output().order()).isEqualTo(order);
    assertThat(config(arguments).output().asTheyFinish()).isEqualTo(asTheyFinish);
  }

  @Test
  void whatIsPrintedBesideTheOutput() {
    OutputConfig output =
        config("--separator '\\t' --tagstring t --verbose --bar --files").output();
    assertThat(output.marks()).isEqualTo(new OutputConfig.Marks("t", false, false, "\t\n"));
    assertThat(output.echo()).isEqualTo(new OutputConfig.Echo(false, false, true));
    assertThat(output.display()).isEqualTo(new OutputConfig.Display(true, true, false));
    assertThat(output.saving().takesOutput()).isTrue();
    assertThat(config("--separator 'a\\n'").output().marks().separator()).isEqualTo("a\n");
    assertThat(config("-v").output().echo().onOutput()).isTrue();
    assertThat(config("--gnu -v --silent").output().echo().onOutput()).isFalse();
    assertThat(new Fixture("", "TMPDIR=/t").config.output().saving().temporary().directory)
        .isEqualTo("/t");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          --retries 1 => false
          --retries 2 => true
          --memfree 1k => true
          --halt now,fail=1 => false
          --gnu --halt now,fail=1 => true
          --gnu --halt soon,fail=1 => false
          --gnu --lb --halt now,fail=1 => false
          --gnu -u --halt now,fail=1 => false
          -S a,a => false
          --sshlogin a,b => true
          -S a,b --nonall true => false
          """)
  void outputIsHeldOnlyWhereAnAttemptMayBeDropped(String arguments, boolean held) {
    assertThat(config(arguments).holdsAttempts()).isEqualTo(held);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          --joblog f => false => NO
          --joblog +f => true => NO
          --joblog f --resume => true => SKIP_ALL
          --joblog f --resume --resume-failed => true => SKIP_SUCCESSES
          --joblog f --resume --retry-failed => true => RETRY_FAILURES
          """)
  void theLog(String arguments, boolean appends, LogConfig.Resume resume) {
    assertThat(config(arguments).log()).isEqualTo(new LogConfig("f", appends, resume));
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          h => 0 => ssh => h
          4/u@h:22 => 4 => ssh => -p 22 -l u h
          ssh://u@h:22/ => 0 => ssh => -p 22 -l u h
          @web/2/[::1]:22 => 2 => ssh => -p 22 ::1
          ssh -i key h => 0 => ssh -i key => h
          h  # rack 3 => 0 => ssh => h
          h slots=4 # big => 4 => ssh => h
          ssh -o 'A #b' h => 0 => ssh -o 'A #b' => h
          """)
  void aLineOfAHostFile(String line, int cores, String ssh, String arguments) throws IOException {
    Shell.require("ssh");
    SshLogin login =
        config("--sshloginfile " + file(directory, "hosts", line)).remote().logins().getFirst();
    assertThat(login)
        .isEqualTo(new SshLogin(login.name(), cores, ssh, List.of(arguments.split(" ", -1))));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"h1 h2", "h1 4", "h1 cpu=4", "h1 slots=4 max_slots=8", "h1,h2", "u:secret@h"})
  void aLineThatIsNoHostIsRefusedWithItsNumber(String line) throws IOException {
    String hosts = file(directory, "hosts", "# hosts\nh0\n" + line);
    assertThatThrownBy(() -> config("--slf " + hosts)).hasMessageContaining("hosts, line 3");
  }

  @Test
  void howHostsAreReached() {
    assertThat(config("--ssh 'my ssh' --sshdelay 0.5 --env A,B --env C -S b,a").remote())
        .isEqualTo(
            new RemoteConfig(
                List.of(
                    new SshLogin("a", 0, "my ssh", List.of("a")),
                    new SshLogin("b", 0, "my ssh", List.of("b"))),
                List.of("A", "B", "C"),
                Duration.ofMillis(500),
                false,
                false));
    assertThat(new Fixture("-S 'a,x -c 1,,2 b'", "PARALLEL_SSH=rsh").config.remote().logins())
        .extracting(SshLogin::ssh)
        .containsExactly("rsh", "x -c 1,2");
  }

  @Test
  void gnuModeTakesDefaultsFromFilesAndTheEnvironment() throws IOException {
    file(directory, "config", "--retries 2\n# -j9\n--window 3");
    file(directory, "mine", "--retries 5");
    String[] variables = {"PARALLEL_HOME=" + directory, "PARALLEL=--window 4"};
    assertThat(
            Stream.of("--gnu", "--gnu --window 6", "--gnu -J mine", "--gnu --plain", "")
                .map(arguments -> new Fixture(arguments, variables).config)
                .map(config -> config.failure().attempts() + " " + config.jobs().window()))
        .containsExactly("2 4", "2 6", "5 4", "1 0", "1 0");
  }

  @Test
  void aPercentageHaltsOnceItIsReached() {
    HaltRule halt = config("--halt soon,fail=25%").failure().halt();
    assertThat(List.of(halt.isReached(1, 5), halt.isReached(1, 4))).containsExactly(false, true);
  }

  @Test
  void aPreludeThatFitsIntoNoArgumentIsRefused() {
    assertThatThrownBy(() -> new Fixture("--gnu", "PARALLEL_ENV=" + "x".repeat(130_000)))
        .hasMessageContaining("$PARALLEL_ENV has more");
  }
}
