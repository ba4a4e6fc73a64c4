package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class OrderIT {
  @RegisterExtension final Shell shell = new Shell();

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void theHeadIsLiveWhileInputIsStillOpenAndLaterJobsWait(String spawn) throws Exception {
    String script =
        """
        { echo 'echo head; await go; echo end'; echo 'echo second; touch ran'; await go; } |
          inturn -j2 >out &
        await ran; await_text head out; cat out; touch go; wait $!; cat out
        """;
    assertThat(shell.run(spawn, script).clean()).isEqualTo("head\nhead\nend\nsecond\n");
  }

  @Test
  void jobsRunTogetherInSlotsOfTheirOwn() throws Exception {
    String script =
        "inturn -j3 'touch {%}; await 1; await 2; await 3; echo {%}' ::: a b c d | sort -u";
    assertThat(shell.run(script).clean()).isEqualTo("1\n2\n3\n");
  }

  @Test
  void theWindowHoldsLaterJobsBack() throws Exception {
    String script = "inturn -j2 --window 2 ::: 'await b; sleep 0.2; ls' 'touch b' 'touch c'";
    assertThat(shell.run(script).clean()).isEqualTo("b\n");
  }

  @Test
  void startsAreAtLeastTheDelayApart() throws Exception {
    String script = "inturn -j3 --delay 0.3 --joblog - true ::: a b c | tail -n 3 | cut -f3";
    double[] starts = shell.run(script).clean().lines().mapToDouble(Double::parseDouble).toArray();
    assertThat(starts[2] - starts[0]).isGreaterThan(0.3);
    shell.run("inturn --delay 1h --halt now,fail=1 false ::: a b c").isOneLine(1, "halted");
  }

  @Test
  void outputOptions() throws Exception {
    String script =
        """
        inturn --group --separator -- 'echo e{} >&2; echo o{}' ::: 1 2 2>&1
        inturn -j2 --unordered ::: 'await_text b out; echo a' 'echo b' >out; cat out
        inturn -j2 -u ::: 'await_text d out; echo c; touch x' 'echo d; await x' >out; cat out
        inturn -t --tagstring '<{#}>' echo ::: 'a b' 2>&1
        """;
    assertThat(shell.run(script).clean())
        .isEqualTo("o1\ne1\n--\no2\ne2\nb\na\nd\nc\n<1>\techo 'a b'\n<1>\ta b\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void heldOutputSpillsAndComesBackIntact(String spawn) throws Exception {
    String script =
        """
        mkdir spill; head -c 40000000 /dev/urandom >data
        inturn -j2 --tmpdir spill ::: 'await held; ls -l /proc/$PPID/fd | grep -c /spill/' \\
          'cat data; touch held' | cmp - <(echo 1; cat data); ls spill
        """;
    assertThat(shell.run(spawn, script).clean()).isEmpty();
  }

  @Test
  void retriesPrintTheLastAttemptOnly() throws Exception {
    String job = "'echo >>n{}; wc -l <n{}; [ $(wc -l <n{}) = {} ]'";
    Shell.Result result = shell.run("inturn --retries 3 " + job + " ::: 2 1 9");
    assertThat(result.out()).isEqualTo("2\n1\n3\n");
    result.isOneLine(1, "9 (exit 1)");
  }
}
