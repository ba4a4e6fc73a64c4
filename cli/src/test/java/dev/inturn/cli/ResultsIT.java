package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

final class ResultsIT {
  @RegisterExtension final Shell shell = new Shell();

  @Test
  void noInputNamesAPathOutsideTheDirectory() throws Exception {
    String script =
        """
        inturn --results a/b/r --header : echo ::: ../.. .. /x ../../y ::: .. ..
        inturn --results 'a/b/t/{}' echo ::: x/y; find . -type f ! -path './a/b/[rt]/*'; find a -name stdout | wc -l
        inturn --results 'a/b/t/{}' echo ::: ../up
        """;
    Shell.Result result = shell.run(script);
    result.isOneLine(255, "could lead out of a/b/t/");
    assertThat(result.out()).isEqualTo("3\n");
  }

  @Test
  void aRetryReplacesTheFilesAndAnInterruptedJobIsNotDone() throws Exception {
    String script =
        """
        inturn --results r --retries 2 'echo {}; [ -e tried ] || ! touch tried' ::: a; cat r/1/a/stdout
        inturn --results r 'touch up; sleep 300; : {}' ::: b & await up; kill $!; wait $!
        inturn --results r --resume --files echo ::: a b
        """;
    assertThat(shell.run(script).clean()).isEqualTo("a\nr/1/b/stdout\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void aWorkingDirectoryIsData(String spawn) throws Exception {
    String script =
        """
        export CDPATH=/; inturn --wd {} 'echo "${PWD##*/}"; :' ::: '$(touch ran)' - tmp '~'; ls | wc -l
        HOME=$PWD inturn --wd ... 'touch {}; ls' ::: a; ls .parallel/tmp
        """;
    assertThat(shell.run(spawn, script).clean()).isEqualTo("$(touch ran)\n-\ntmp\n~\n4\na\n");
  }

  @Test
  void perlIsOneProcessAndIsNamedWhereItIsMissing() throws Exception {
    assertThat(shell.run("inturn -j3 echo '{= skip() if /b/; $_ = ++$count =}' ::: a b c").clean())
        .isEqualTo("1\n3\n");
    shell
        .run(
            "mkdir p; ln -s $(type -P bash cksum) p; PATH=$PWD/p \"$ROOT/bin/inturn\" 'echo {= 1; =}' ::: a")
        .isOneLine(255, "need perl");
  }

  @Test
  void longInputsThatStartAlikeKeepTheirOwnFiles() throws Exception {
    String script =
        """
        long=$(printf %0300d 0)
        inturn --results out 'echo {} | tr -d 0' ::: ${long}a
        inturn --results out --resume 'echo {} | tr -d 0' ::: ${long}a ${long}b
        sort out/1/*/stdout
        """;
    assertThat(shell.run(script).clean()).isEqualTo("a\nb\n");
  }

  @Test
  void theFilesOfThisRunMarkNoOtherJobAsDone() throws Exception {
    Shell.Result result =
        shell.run(
            "{ echo a/x; await o/x/seq; echo b/x; } | inturn --results 'o/{/}/' --resume echo; cat o/x/stdout");
    result.isOneLine(0, "both write");
    assertThat(result.out()).isEqualTo("b/x\n");
  }
}
