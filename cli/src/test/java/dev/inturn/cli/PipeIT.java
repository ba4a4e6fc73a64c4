package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class PipeIT {
  @RegisterExtension final Shell shell = new Shell();

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void blocksComeOutInOrderAndNeedNotBeRead(String spawn) throws Exception {
    String script =
        """
        { echo start; head -c 9000000 /dev/urandom; } >data
        inturn -j3 --pipe --block 700k cat <data | cmp - data
        inturn --pipe gzip -1 <data | gunzip | cmp - data
        inturn -j3 --pipepart -a data --block -2 cat | cmp - data
        inturn --pipepart -a data --block 5M --retries 2 'head -c 1 >/dev/null; [ -e {#} ] || ! touch {#}'
        inturn --cat --block 4M --tmpdir . --wd sub cat <data | cmp - data; ls inturn-* 2>/dev/null
        seq 400000 | inturn --pipe echo {#}
        inturn --pipe echo never </dev/null
        """;
    assertThat(shell.run(spawn, script).clean()).isEqualTo("1\n2\n3\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void roundRobinLosesNoBlockWhenAJobLeavesOrItsOutputHasNoRoom(String spawn) throws Exception {
    String script =
        """
        { seq 2; await_lines 2 log; seq 3 6; } | inturn -j2 --pipe --round-robin -N1 --joblog log '[ {#} = 1 ] && head -n 1 || paste -s'
        seq 5000000 >data; TMPDIR=/none inturn -j2 --pipe --round-robin cat <data | wc -c | cmp - <(wc -c <data)
        """;
    assertThat(shell.run(spawn, script).clean()).isEqualTo("1\n2\t3\t4\t5\t6\n");
  }

  @Test
  void aFileThatShrinksFailsNoJobInSilence() throws Exception {
    String script =
        "seq 100000 >data; inturn -j1 --pipepart -a data --block -1 --retries 2 'wc -l; [ ! -s data ] || ! : >data'";
    shell.run(script).isOneLine(255, "data has become shorter");
  }

  @Test
  void aRetryGetsItsBlockAgain() throws Exception {
    String script = "seq 2 | inturn --pipe --retries 2 'cat; [ -e x ] || ! touch x'";
    assertThat(shell.run(script).clean()).isEqualTo("1\n2\n");
  }

  @Test
  void aStreamInAnotherEncodingGetsAWarning() throws Exception {
    shell.run("printf 'a\\rb\\r' | inturn --pipe cat").isOneLine(0, "CR line ends");
    shell
        .run("printf 'a\\n\"b\\nc\\n' | inturn --pipe --csv -N1 true")
        .isOneLine(0, "never closed");
    shell
        .run("yes $'a\\r' | tr -d '\\n' | inturn --pipe --header : true")
        .isOneLine(255, "CR line ends");
    shell
        .run("seq 9 | iconv -t UTF-16 >wide; inturn --pipepart -a wide true")
        .isOneLine(0, "iconv");
  }

  /** The limit on a file's size stands in for the disk. */
  @Test
  void aBlockFileIsRemovedAfterAFullDiskOrAKill() throws Exception {
    String script =
        """
        seq 100000 | (ulimit -f 8; inturn --cat --tmpdir . wc -c 2>/dev/null); echo $?
        seq 9 | inturn --cat --tmpdir . --timeout 0.2 --termseq KILL 'sleep 300; : {}' 2>/dev/null; ls
        """;
    assertThat(shell.run(script).clean()).isEqualTo("1\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void teeOutlastsAJobThatLeavesTimesOutOrHaltsTheRunGently(String spawn) throws Exception {
    String script =
        """
        yes | inturn --pipe --tee head -n ::: 1 2; seq 900000 >data
        inturn --pipe --tee --timeout 0.3 --joblog log ::: 'sleep 300' <data 2>/dev/null; tail -n 1 log | cut -f7
        inturn --pipe --tee --halt soon,fail=1 ::: 'await up; false' 'touch up; sleep 0.2; wc -l' <data 2>/dev/null
        inturn --pipepart --tee -a data --retries 2 --joblog log 'wc {}; ! mkdir ./{} 2>/dev/null' ::: -l
        inturn --pipepart --tee -a data --joblog log --resume 'wc {}; ! mkdir ./{} 2>/dev/null' ::: -l
        """;
    assertThat(shell.run(spawn, "set +o pipefail\n" + script).clean())
        .isEqualTo("y\ny\ny\n-1\n900000\n900000\n");
  }

  @Test
  void teeWithoutRoomForTheOutputSaysSo() throws Exception {
    shell
        .run("head -c 60000000 /dev/zero | TMPDIR=/none inturn --pipe --tee ::: cat cat >/dev/null")
        .isOneLine(255, "no room");
  }
}
