package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The command on a pseudo-terminal of tmux, which also renders what it shows. */
final class TerminalIT {
  private static final String TMUX =
      """
      t() { tmux -u -S "$TEST_HOME/tmux" -f /dev/null "$@"; }
      trap 't kill-server' EXIT
      start() { printf '%s\\n' "$2" 'echo status $?; exec sleep 300' >run; t new -d -x $1 -y 20 'bash run'; }
      screen() { t capture-pane -p -S - | grep .; }
      await_screen() { until screen | grep -- "$1" >/dev/null; do sleep 0.02; done; }
      """;

  @RegisterExtension final Shell shell = new Shell();

  private String run(String script) throws Exception {
    Shell.require("tmux");
    return shell.run(TMUX + script).clean();
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void ctrlC(String spawn) throws Exception {
    String script =
        """
        start 80 "trap : INT; inturn 'echo {}; sleep 300' ::: up"
        await_screen up; t send C-c; await_screen status; screen
        """;
    assertThat(run("export INTURN_SPAWN=" + spawn + "\n" + script)).isEqualTo("up\n^Cstatus 130\n");
  }

  @ParameterizedTest
  @CsvSource({"native,C-c,130", "portable,C-c,130", "native,C-\\\\,131", "portable,C-\\\\,131"})
  void aKeyEndsTheRunAndCtrlCTheLoopAroundIt(String spawn, String key, int status)
      throws Exception {
    String script =
        """
        start 80 "trap : INT QUIT; bash -c 'for i in up again; do inturn \\"echo {}; sleep 300\\" ::: \\$i || [ \\$? = 130 ] || exit 131; done' 2>err"
        await_screen up; t send KEY; await_screen status; screen; grep -c -i -e thread -e core err; :
        """;
    assertThat(run("export INTURN_SPAWN=" + spawn + "\n" + script.replace("KEY", key)))
        .matches("up\n\\^.status " + status + "\n0\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void ctrlZStopsAJobOfTheShellButNoSubstitution(String spawn) throws Exception {
    String script =
        """
        start 80 'PS1=ready: bash --norc'; await_screen ready
        t send 'x=$(inturn "touch up; await {}; echo ok" ::: go); echo "got $x"' Enter
        await up; t send C-z; await_screen '\\^Z'; touch go; await_screen 'got ok'
        t send 'inturn "touch again; await {}; echo on\\${no}ward" ::: more' Enter
        await again; t send C-z; await_screen Stopped; touch more; t send fg Enter; await_screen onward
        t send exit Enter; await_screen status
        """;
    assertThat(run("export INTURN_SPAWN=" + spawn + "\n" + script)).isEmpty();
  }

  @Test
  void ctrlZWithoutJobControlStopsNothing() throws Exception {
    String script =
        """
        start 80 'inturn "touch up; await {}; echo ok" ::: go'
        await up; t send C-z; await_screen '\\^Z'; touch go; await_screen status; screen
        """;
    assertThat(run(script)).isEqualTo("^Zok\nstatus 0\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"echo", "--csv --header : echo", "--pipe cat"})
  void oneCtrlDEndsTheInputAfterAHint(String arguments) throws Exception {
    String script =
        "start 100 'inturn "
            + arguments
            + "'; await_screen Ctrl-D; t send C-d; await_screen status; screen";
    assertThat(run(script)).matches("inturn: reading from the terminal.*\nstatus 0\n");
  }

  @Test
  void aJobThatReadsTheTerminalFails() throws Exception {
    assertThat(run("start 80 'inturn cat ::: /dev/tty'; await_screen status; screen"))
        .contains("1 job failed", "status 1");
  }

  @Test
  void progressShowsWhoHoldsUpTheOutputAndLeavesItIntact() throws Exception {
    String script =
        """
        printf '%s\\n' 'echo one; await a; printf half; await b; echo " line"' 'echo two' \\
          $'false \\e[31m' >list
        start 100 'yes "" | head -n 19; seq 1 | inturn -j3 --bar --progress :::: list'
        await_screen '2/3 done'; screen >first
        t resize-window -x 24; await_screen '^66% 2/3 1 run 1 fail'
        t resize-window -x 100; await_screen '2/3 done'
        touch a; await_screen half; touch b; await_screen status; screen
        """;
    assertThat(run(script))
        .matches(
            """
            one
            half line
            two
            .#+. 100% 3/3 done, 0 running, 1 failed, .*
            inturn: 1 job failed: false .x1b.31m .exit 1.
            status 1
            """);
    assertThat(shell.read("first").replaceAll(" +", " "))
        .startsWith("one\n 1 running ")
        .contains("\n 2 done, waiting echo two\n 3 failed, waiting false \\x1b[31m\n[###", "left");
  }

  @Test
  void progressStepsAsideForALogOnTheTerminal() throws Exception {
    String script =
        """
        start 100 'inturn --bar --joblog - await ::: a'
        await_screen '0/1 done'; touch a; await_screen status; screen | tr -s '\\t ' ' '
        """;
    assertThat(run(script)).matches("Seq .*\n1 : [0-9. ]+ await a\n.#+. 100% .*\nstatus 0\n");
  }

  @Test
  void tagsAreEscapedOnATerminal() throws Exception {
    String script =
        "start 80 \"inturn --tag -N0 echo x ::: $'\\e[2J'\"; await_screen status; screen";
    assertThat(run(script)).startsWith("\\x1b[2J");
  }

  @ParameterizedTest
  @ValueSource(strings = {"--bar", "--eta", "--progress"})
  void progressChangesNeitherOutputNorStatus(String option) throws Exception {
    String script = "seq 200 | inturn -j3 %s echo 2>err | cmp - <(seq 200)".formatted(option);
    shell.run(script).clean();
    assertThat(shell.read("err")).contains("100% 200/200 done");
  }

  @Test
  void withoutATerminalProgressIsPlainLines() throws Exception {
    String script = "seq 2 | inturn -j2 --progress 'await_text running err; echo {}' 2>err";
    assertThat(shell.run(script).clean()).isEqualTo("1\n2\n");
    assertThat(shell.read("err")).matches("(inturn: [ -~]+\n)+").contains("job 1 running", "2/2");
    String dumb = "start 80 'TERM=dumb inturn --bar true ::: a'; await_screen status; screen";
    assertThat(run(dumb)).startsWith("inturn: 100% 1/1 done");
  }

  /** The stand-in for ssh asks for a password as ssh does. */
  @Test
  void aSignalAtAPasswordPromptRestoresTheEcho() throws Exception {
    String script =
        """
        echo 'stty -echo </dev/tty; echo password: >/dev/tty; read x </dev/tty' >ask
        start 80 "trap : INT; inturn --ssh 'sh ask' -S h true ::: a; stty -a | grep -o ' -*echo '"
        await_screen password; t send C-c; await_screen status; screen
        """;
    assertThat(run(script)).contains(" echo").doesNotContain("-echo");
  }

  @Test
  void underTtyEachJobHasTheTerminal() throws Exception {
    String script =
        """
        start 80 "inturn --tty --joblog log --timeout 60 '[ -t 1 ] && read -p {}: x && echo got \\$x' ::: a b"
        await_screen a:; t send 1 Enter; await_screen b:; t send 2 Enter; await_screen status; screen
        """;
    assertThat(run(script)).isEqualTo("a:1\ngot 1\nb:2\ngot 2\nstatus 0\n");
  }
}
