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
          -j many touch ::: a => -j takes
          --timeout soon touch ::: a => --timeout takes
          --halt now,fail=0 touch ::: a => --halt takes
          --halt now touch ::: a => --halt takes
          -j0% touch ::: a => -j takes
          -N0 touch {} ::: a => {} stands for an input
          --pipe 'cat >{.}.gz' => {.} stands for an input
          --tmpdir missing touch ::: a => --tmpdir takes
          --tee touch ::: a => --tee is not an option
          --gnu --filter 1 touch ::: a => --filter is not an option
          --gnu --jo 1 touch ::: a => --jo could be any of
          --job 1 touch ::: a => --job is not an option
          -S : --trc {}.out touch ::: a => shared file system
          -S -oProxyCommand=x touch ::: a => is no host
          -S user:secret@host touch ::: a => without a password
          -S host --load 1 touch ::: a => --load cannot be used with -S
          --recstart x touch ::: a => --recstart needs --pipe or --pipepart
          --pipepart cat => use --pipe
          --pipepart -N1 -a x cat => --pipepart cannot be used with -N
          --pipe --round-robin --retries 2 cat => --round-robin cannot be used with --retries
          --pipe --block -1 cat => --pipepart
          --pipe --plus 'cat >{##}' => --total-jobs
          --pipe --results r cat => DIR/{#}/
          --pipe --results r/{#} --resume cat => --resume needs --joblog
          --results r.csv touch ::: a => CSV
          --termseq TERM,soon touch ::: a => --termseq takes
          --trim both touch ::: a => --trim takes
          --joblog log --retry-failed => No such file
          touch '{= if( =}' ::: a => is no valid Perl
          --resume touch ::: a => --resume needs --joblog
          --timeline t.png touch ::: a => .svg or .json
          --joblog no/log touch ::: a => cannot write the job log
          --pipe touch ::: a => --pipe
          -u --group touch ::: a => -u cannot be used with --group
          touch {} '|' cat ::: a => --shell
          touch {2} ::: a => {2} is past
          -j => -j needs a value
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
