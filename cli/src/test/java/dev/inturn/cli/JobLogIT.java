package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class JobLogIT {
  @RegisterExtension final Shell shell = new Shell();

  /** The sample is of the first release. It stays as it is, and later formats get their own. */
  @Test
  void theLogOfTheFirstReleaseOpensWhole() throws Exception {
    String script =
        """
        cp "$ROOT/cli/src/test/resources/joblog-1.0.0.tsv" log
        jobs=('echo again' 'echo again' $'echo "a\\tb"\\necho c' 'echo no; exit 3' 'kill -9 $$' 'sleep 9')
        inturn --joblog log --resume ::: 'echo new' "${jobs[@]}" 'echo again'
        inturn --joblog log --resume-failed --dry-run ::: "${jobs[@]}" | wc -l
        """;
    assertThat(shell.run(script).clean()).isEqualTo("new\nagain\n3\n");
  }

  @Test
  void eachJobIsOneLineOfNineColumns() throws Exception {
    shell.run("inturn --joblog log printf %s ::: $'a\\tb\\n\\e' c").clean();
    assertThat(shell.read("log").replaceAll("\\d+\\.\\d{3}\t +\\d\\.\\d{3}", "TIMES"))
        .isEqualTo(
            """
            Seq\tHost\tStarttime\tJobRuntime\tSend\tReceive\tExitval\tSignal\tCommand
            1\t:\tTIMES\t0\t5\t0\t0\teval $'printf %s \\'a\\tb\\n\\x1b\\''
            2\t:\tTIMES\t0\t1\t0\t0\tprintf %s c
            """);
  }

  @Test
  void failedJobsRunAgainOnlyWhenAskedAndATornLineIsCutOff() throws Exception {
    String script =
        """
        run() { inturn --joblog log "$1" 'echo {}; test -e {}' ::: "${@:2}" 2>/dev/null; echo "=$?"; }
        touch a c; run --resume a b c; truncate -s -3 log
        run --resume c b a; touch b; run --resume-failed a b c; run --resume b b; wc -l <log
        """;
    assertThat(shell.run(script).clean()).isEqualTo("a\nb\nc\n=1\nc\n=0\nb\n=0\nb\n=0\n6\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "--resume"})
  void anotherFileIsRefusedAndLeftAlone(String option) throws Exception {
    shell.write("notes", "Seq of events");
    shell.run("inturn --joblog notes " + option + " touch ::: a").isOneLine(255, "no job log");
    assertThat(shell.read("notes")).isEqualTo("Seq of events");
  }

  @Test
  void aLogServesOneRunAtATime() throws Exception {
    shell
        .run(
            """
            inturn --joblog log 'touch up; await {}' ::: go & await up
            inturn --joblog log true ::: a; s=$?; touch go; wait; exit $s
            """)
        .isOneLine(255, "in use");
  }

  @Test
  void blocksResumeByNumber() throws Exception {
    String script =
        """
        seq 3 | inturn --pipe -N1 --joblog log cat >/dev/null; sed -i 3d log
        seq 3 | inturn --pipe -N1 --joblog log --resume cat
        seq 3 | inturn --pipe -N2 --joblog log --resume cat
        """;
    Shell.Result result = shell.run(script);
    result.isOneLine(255, "block 1 has 4 bytes");
    assertThat(result.out()).isEqualTo("2\n");
  }

  @Test
  void retryFailedRunsTheLoggedCommandsWithTheirInputsAsData() throws Exception {
    String script =
        """
        inturn -j1 --joblog log 'test -e ok || exit 3; printf "[%s]" {} {#}' ::: '$(touch ran)' $'a\\nb' 2>/dev/null
        touch ok; inturn -j1 --joblog log --retry-failed ignored ::: x; inturn --joblog log --retry-failed; ls
        """;
    assertThat(shell.run(script).clean()).isEqualTo("[$(touch ran)][1][a\nb][2]log\nok\n");
    shell
        .run(
            "inturn --joblog here $'false <<E\\n{}\\nE' ::: a 2>/dev/null; inturn --joblog here --retry-failed")
        .isOneLine(255, "here-document");
  }

  @Test
  void retryFailedRefusesWhatMayBeTheSlot() throws Exception {
    shell
        .run("inturn --joblog log false ::: 'a{%}' 2>/dev/null; inturn --joblog log --retry-failed")
        .isOneLine(255, "{%}");
  }

  @Test
  void aJobsDirectoryIsAPartOfItsCommand() throws Exception {
    String script =
        """
        run() { inturn --joblog log --resume --wd 'in {}' -N0 'basename "$PWD"; test -e ../ok' ::: "$@" 2>/dev/null; }
        run a; run b a; touch ok; inturn --joblog log --retry-failed | sort
        inturn --dry-run --wd sub touch ::: made | bash; ls sub
        """;
    assertThat(shell.run(script).clean()).isEqualTo("in a\nin b\nin a\nin b\nmade\n");
  }

  @Test
  void aLogOnAStandardStreamOverwritesNothing() throws Exception {
    String script =
        """
        inturn --joblog /dev/stdout echo ::: a >o
        echo before >e; inturn --joblog /dev/stderr true ::: a 2>>e
        cut -f1 o e
        """;
    assertThat(shell.run(script).clean()).isEqualTo("Seq\na\n1\nbefore\nSeq\n1\n");
  }
}
