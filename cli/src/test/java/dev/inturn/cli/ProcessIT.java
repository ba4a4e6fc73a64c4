package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class ProcessIT {
  @RegisterExtension final Shell shell = new Shell();

  @ParameterizedTest
  @CsvSource({"native,INT,130", "native,TERM,143", "native,HUP,129", "portable,TERM,143"})
  void aSignalEndsWholeJobsAndKeepsTheirOutput(String spawn, String signal, int status)
      throws Exception {
    String script =
        """
        set -m
        inturn -j2 ::: 'trap "echo bye; exit 0" TERM; echo a; sleep 300 & touch a; wait' \\
          'trap "" TERM; echo b; sleep 300 & touch b; wait' 'echo c' &
        set +m; await a; await b; kill -SIGNAL $!; wait $!
        """;
    assertThat(shell.run(spawn, script.replace("SIGNAL", signal)))
        .isEqualTo(new Shell.Result("a\nbye\nb\n", "", status));
  }

  @Test
  void aSignalEndsARunWhoseOutputNobodyReads() throws Exception {
    String script =
        "mkfifo p; exec 3<>p; inturn 'touch a; yes' ::: y >p & await a; head -c9 <&3; kill $!; wait $!";
    assertThat(shell.run(script).status()).isEqualTo(143);
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void aTimeOutEndsAJobThatIgnoresTerm(String spawn) throws Exception {
    Shell.Result result =
        shell.run(
            spawn, "inturn --timeout 2 ::: 'trap \"\" TERM; echo a; sleep 300 | cat' 'echo b'");
    result.isOneLine(1, "timed out");
    assertThat(result.out()).isEqualTo("a\nb\n");
  }

  /** The reader starts once a second job, started later, has timed out. */
  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void aTimeOutDoesNotCountAReaderThatStalls(String spawn) throws Exception {
    String script =
        """
        inturn -j2 --timeout 2 --delay 0.2 ::: 'seq 200000' 'trap "touch late" TERM; sleep 300' |
          { await late; wc -l; }
        """;
    Shell.Result result = shell.run(spawn, script);
    assertThat(result.out()).isEqualTo("200000\n");
    assertThat(result.err()).contains("1 job failed: trap");
  }

  @Test
  void aJobThatPrintsWithoutEndTimesOut() throws Exception {
    shell.run("inturn --timeout 0.3 yes ::: y >/dev/null").isOneLine(1, "timed out");
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void headEndsAnEndlessRunSilently(String spawn) throws Exception {
    String script = "inturn echo < <(yes) | head -n 2";
    assertThat(shell.run(spawn, script)).isEqualTo(new Shell.Result("y\ny\n", "", 141));
  }

  @Test
  void headEndsJobsThatHaveGoneSilent() throws Exception {
    assertThat(shell.run("inturn 'echo {}; sleep 300' ::: a b | head -n 1"))
        .isEqualTo(new Shell.Result("a\n", "", 141));
  }

  @Test
  void ctrlZStopsTheJobsAndCountsAgainstNoTimeOut() throws Exception {
    String script =
        """
        set -m; inturn --timeout 3 'echo $$ >p; mv p pid; until [ -e {} ]; do :; done; echo ok' ::: go &
        set +m; await pid; kill -TSTP $!
        await_text '^State:.T' /proc/$(<pid)/status; await_text '^State:.T' /proc/$!/status
        sleep 3; touch go; kill -CONT $!; wait -f $! 2>/dev/null
        """;
    assertThat(shell.run(script).out()).isEqualTo("ok\n");
  }

  @Test
  void aJobStartsAsAShellWouldStartIt() throws Exception {
    String script =
        """
        echo 'echo plain $1' >plain; chmod +x plain; inturn ./plain ::: a
        echo secret | inturn 'cat; : {}' ::: a
        inturn -N0 grep SigBlk /proc/self/status ::: a
        (trap '' HUP; inturn -N0 grep SigIgn /proc/self/status ::: a | cut -c21-)
        inturn 'yes | head -n 1; echo ${PIPESTATUS[0]} {}' ::: a
        inturn cat ::: <(echo inherited)
        inturn -N0 --joblog log ls /proc/self/fd ::: a 99<plain | tr -d '\\n'; echo
        inturn '[ $(cut -d" " -f5 /proc/$$/stat) = $$ ] && echo {}' ::: leader
        """;
    assertThat(shell.run(script).clean())
        .isEqualTo(
            "plain a\nSigBlk:\t0000000000000000\n0001\ny\n141 a\ninherited\n012399\nleader\n");
  }
}
