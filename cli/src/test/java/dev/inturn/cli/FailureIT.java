package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class FailureIT {
  @RegisterExtension final Shell shell = new Shell();

  @Test
  void theStatusCountsFailuresUpTo101() throws Exception {
    shell.run("seq 120 | inturn false").isOneLine(101, "120 jobs failed: 1 (exit 1)", "115 more");
    shell.run("inturn 'exit 3; :' ::: $'\\e[2J'").isOneLine(1, "\\x1b[2J (exit 3)");
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void aMissingCommandIsNamedOnce(String spawn) throws Exception {
    shell.run(spawn, "inturn no-such ::: a b c").isOneLine(3, "no-such: command not found");
    shell.run(spawn, "inturn A=1 env ::: a").isOneLine(1, "--shell");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          touch ::: a :::: missing => cannot read missing: No such file
          --nonsense touch ::: a => --nonsense is not an option
          --joblog log --retry-failed => No such file
          --joblog no/log touch ::: a => cannot write the job log
          """)
  void aBadCommandLineRunsNothing(String arguments, String message) throws Exception {
    Shell.Result result = shell.run("inturn " + arguments);
    result.isOneLine(255, message);
    assertThat(result.out()).isEmpty();
    assertThat(shell.directory).isEmptyDirectory();
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void aFullDiskEndsTheJobs(String spawn) throws Exception {
    String script = "inturn -j2 --joblog log ::: 'await b; echo a' 'touch b; sleep 300' >/dev/full";
    shell.run(spawn, script).isOneLine(255, "standard output: No space left");
    assertThat(shell.read("log")).hasLineCount(1);
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void aLowDescriptorLimitRunsFewerJobs(String spawn) throws Exception {
    Shell.Result result =
        shell.run(spawn, "inturn true ::: 1; ulimit -n 48; seq 60 | inturn -j60 echo | wc -l");
    result.isOneLine(0, "file descriptors");
    assertThat(result.out()).isEqualTo("60\n");
  }

  @Test
  void tooFewDescriptorsForOneJobAreNamed() throws Exception {
    shell.run("inturn true ::: 1; ulimit -n 9; inturn echo ::: a").isOneLine(255, "ulimit -n");
  }

  @Test
  void haltingSoonLetsRunningJobsFinish() throws Exception {
    Shell.Result result =
        shell.run(
            "inturn -j2 --halt soon,fail=1 ::: 'await b; sleep 0.3; echo a' 'touch b; exit 7' 'echo c'");
    result.isOneLine(7, "halted");
    assertThat(result.out()).isEqualTo("a\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void haltingNowEndsTheJobsAndDoesNotWaitForInput(String spawn) throws Exception {
    String script =
        """
        mkfifo in; exec 3<>in; printf '%s\\n' 'echo a; touch a; sleep 300' 'await a; echo b' >&3
        inturn -j2 --halt now,success=1 <in
        """;
    assertThat(shell.run(spawn, script).clean()).isEqualTo("a\nb\n");
  }

  @Test
  void aBadInputComesAfterTheJobsBeforeIt() throws Exception {
    Shell.Result result = shell.run("printf 'a\\nb\\0c\\nd\\n' | inturn echo");
    result.isOneLine(255, "line 2", "-0");
    assertThat(result.out()).isEqualTo("a\n");
    shell.run("inturn echo < <(echo; tr '\\0' x </dev/zero) >out").isOneLine(255, "line 2: longer");
  }
}
