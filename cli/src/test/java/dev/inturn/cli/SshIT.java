package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Jobs on two hosts. */
final class SshIT {

  @RegisterExtension final Shell shell = new Shell();

  private Shell.Result run(String script) throws Exception {
    return Sshd.run(shell, script);
  }

  @Test
  void jobsAreSpreadOverOneConnectionEachAndTheLogNamesTheHost() throws Exception {
    String script =
        """
        on 12/one,1/two,1/: --joblog log 'touch {}; for i in {1..14}; do await $i; done; echo {}' ::: {1..14} | paste -s
        tail -n +2 log | cut -f2 | sort | uniq -c | paste -s | tr -s ' \\t' ' '; cat "$ssh"/*.log | grep -c Accepted
        """;
    assertThat(run(script).clean())
        .isEqualTo("1\t2\t3\t4\t5\t6\t7\t8\t9\t10\t11\t12\t13\t14\n 1 : 12 one 1 two\n2\n");
  }

  @Test
  void oddBytesFunctionsVariablesAndBlocksArrive() throws Exception {
    String script =
        """
        perl -e 'print map(chr, 1 .. 255), "\\0\\$(touch ran)\\0\\0`touch ran`\\n\\0"' >list; { echo start; head -c 5000000 /dev/urandom; } >data
        show() { printf '%s\\0' "$1"; }; export -f show; export SENT=$'a\\n\\xff' KEPT=b
        on one -0 -a list show | cmp - list; on one -0 -a list --gnu 'printf "%s\\0" "{}"' | cmp - list
        on one --env SENT 'printf "%s|" "$SENT" "$KEPT" $PARALLEL_SEQ $NAME {}' ::: x
        on one,two --pipe --block 2M cat <data | cmp - data; on one --pipepart -a data --block -1 'head -c 1' >/dev/null
        on one,two --retries 2 --timeout 60 --eta 'echo {}; ! mkdir tried{} 2>/dev/null' ::: r s 2>/dev/null; rmdir tried?
        on 2/one --pipe --round-robin -N1 'paste -s' < <(seq 4); ls
        """;
    assertThat(run(script).clean()).isEqualTo("a\n\377||1|one|x|r\ns\n1\t3\n2\t4\ndata\nlist\n");
  }

  @Test
  void theJobsOfALostHostGoToTheOtherButAStatusOf255IsTheJobsOwn() throws Exception {
    String script =
        """
        job='echo {} >>ran; echo {} begins; [ $NAME = one ] || { echo $$ >new; mv new pid; sleep 300; }; await cut; echo {} ends; exit {}'
        on 1/one,1/two --joblog log "$job" ::: 255 0 1 & await pid
        cut_off two; await_gone $(<pid); touch cut; wait $!; echo =$?; sort ran | paste -s; cut -f2,7 log
        """;
    Shell.Result result = run(script);
    assertThat(result.out())
        .isEqualTo(
            "255 begins\n255 ends\n0 begins\n0 ends\n1 begins\n1 ends\n=2\n0\t0\t1\t255\nHost\tExitval\none\t255\none\t0\none\t1\n");
    assertThat(result.err()).hasLineCount(2).contains("lost two", "2 jobs failed");
  }

  @Test
  void losingTheLastHostEndsTheRunAndLogsNothing() throws Exception {
    String script =
        "on one --joblog log 'echo $$ >new; mv new pid; sleep {}' ::: 300 & await pid; cut_off one; await_gone $(<pid); wait $!";
    run(script).isOneLine(255, "no host is left", "lost one");
    assertThat(shell.read("log")).hasLineCount(1);
  }

  @Test
  void aTimeOutAHaltCtrlCAndAKillLeaveNoRemoteProcess() throws Exception {
    String script =
        """
        job='trap "" TERM; sleep 300 & echo $! >new; mv new pid; echo {}; wait'
        on one --timeout 0.5 --termseq TERM,100 "$job" ::: time-out 2>&1; await_gone $(<pid); rm pid
        on 2/one --halt now,fail=1 --termseq KILL ::: 'await pid; exit 7' "$job" >/dev/null 2>&1; echo $?; await_gone $(<pid); rm pid
        for signal in INT KILL; do
          set -m; inturn -S one --wd "$work" "$job" ::: $signal >/dev/null & set +m
          await pid; kill -$signal -- -$!; wait $! 2>/dev/null; echo $?; await_gone $(<pid); rm pid
        done
        """;
    assertThat(run(script).out())
        .isEqualTo("time-out\ninturn: 1 job failed: time-out (timed out)\n7\n130\n137\n");
  }

  @Test
  void nonallRunsOnEachHostAndAHostThatIsDownIsNamed() throws Exception {
    String script =
        """
        printf '\\357\\273\\277# hosts\\r\\ntwo\\r\\n\\r\\n4/one\\r\\n' >hosts
        inturn --slf hosts --nonall --tag 'echo $NAME'
        pid=$(<"$ssh/two.pid"); kill $pid; await_gone $pid
        inturn --slf hosts 'echo $NAME {}' ::: a; inturn --slf hosts --nonall true; echo =$?
        """;
    Shell.Result result = run(script);
    assertThat(result.out()).isEqualTo("one\tone\ntwo\ttwo\none a\n=1\n");
    assertThat(result.err())
        .hasLineCount(3)
        .contains("cannot use two: ssh: connect", "1 job failed: two (exit 255)");
  }

  @Test
  void gnuParallelGivesTheSameOutputAndLog() throws Exception {
    Shell.require("parallel");
    String script =
        """
        f() { echo "$NAME $V <$1>"; exit $1; }; export -f f; export V='a  b'
        for command in 'inturn --gnu' 'parallel --will-cite'; do
          { $command -k -S 2/one --env f --env V --wd "$work" --joblog log --tag f ::: 0 3; echo $?; cut -f1,2,7,9 log | sort
            $command -k -S two,one --nonall --tag 'echo $NAME'; } >"${command%% *}"
        done
        diff inturn parallel; wc -l <inturn
        """;
    assertThat(run(script).clean()).isEqualTo("8\n");
  }

  @Test
  void onallRunsTheHostsTogetherAndEachOnesJobsInTurn() throws Exception {
    String script =
        """
        job='mkdir busy$NAME; touch $NAME{}; await one{}; await two{}; rmdir busy$NAME; echo {#} {}; [ $NAME = two ]'
        on two,one --onall --tag --retries 2 --timeout 60 --joblog log "$job" ::: a b 2>/dev/null; echo =$?; wc -l <log
        pid=$(<"$ssh/two.pid"); kill $pid; await_gone $pid
        on two,one --onall --filter-hosts echo ::: up 2>/dev/null
        """;
    assertThat(run(script).clean())
        .isEqualTo("one\t1 a\none\t2 b\ntwo\t1 a\ntwo\t2 b\n=1\n5\nup\n");
  }

  @Test
  void aPreludeUnrecordedVariablesAndATeeReachTheHosts() throws Exception {
    String script =
        """
        export OLD=1; inturn --record-env; export NEW=2
        PARALLEL_ENV='v=3' on one --gnu --env _ 'echo $OLD$NEW$v' ::: '$(touch ran)'
        seq 200000 | on one,two --pipe --tee --ctag wc ::: -l | tr -dc '[:print:]' | grep -o 'K-l200000'
        """;
    assertThat(run(script).clean()).isEqualTo("23 $(touch ran)\nK-l200000\n");
  }
}
