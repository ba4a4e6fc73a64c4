package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class LauncherIT {
  @RegisterExtension final Shell shell = new Shell();

  @Test
  void theArchiveRunsThroughALinkFromAPathWithSpaces() throws Exception {
    String script =
        """
        mkdir 'a b' cache; tar -xzf "$ROOT"/cli/target/inturn-$VERSION.tar.gz -C 'a b' --strip-components 1
        ln -s 'a b/bin/inturn' link; export XDG_CACHE_HOME=$PWD/cache
        ./link echo ::: fresh
        for cache in cache/inturn/*.aot; do rm "$cache"; echo damaged >"$cache"; done
        ./link echo ::: damaged
        XDG_CACHE_HOME=/dev/null/none ./link echo ::: uncached
        ./link --version; ls 'a b/share/man/man1'
        . 'a b/share/bash-completion/completions/inturn'
        COMP_WORDS=(inturn --resume-) COMP_CWORD=1; _inturn; echo "${COMPREPLY[@]}"
        COMP_WORDS=(inturn --jobs = 4 -kj 4 --halt = ne) COMP_CWORD=8; _inturn; echo "${COMPREPLY[@]}"
        """;
    assertThat(shell.run(script).clean())
        .matches("fresh\ndamaged\nuncached\ninturn \\d\\S+\ninturn.1\n--resume-failed\nnever\n");
  }

  @Test
  void aWrongJavaIsNamed() throws Exception {
    shell.run("INTURN_JAVA_HOME=/ inturn echo ::: a").isOneLine(255, "Java 25");
  }

  /** A Java that says what it is asked, and whose first start lasts until the file go is there. */
  private static final String SLOW_JAVA =
      """
      mkdir -p jdk/bin cache; echo 'JAVA_VERSION="25"' >jdk/release
      cat >jdk/bin/java <<'END'
      #!/bin/bash
      [[ $* == *AOTCacheOutput* ]] || { echo ran; exit; }
      trap 'exit 130' INT QUIT; touch training; until [ -e go ]; do sleep 0.01; done
      END
      chmod +x jdk/bin/java; export INTURN_JAVA_HOME=$PWD/jdk XDG_CACHE_HOME=$PWD/cache
      """;

  @ParameterizedTest
  @CsvSource({"INT,130", "QUIT,131", "TERM,143"})
  void aSignalDuringTheFirstRunRunsNothingAndLeavesNoCache(String signal, int status)
      throws Exception {
    String script =
        """
        set -m; inturn echo ::: a & set +m
        await training; kill -SIGNAL -- -$!; wait $! 2>/dev/null; echo $?
        until [ -z "$(ls cache/inturn)" ]; do sleep 0.01; done
        """;
    assertThat(shell.run(SLOW_JAVA + script.replace("SIGNAL", signal)).out())
        .isEqualTo(status + "\n");
  }

  @Test
  void whileOneCommandMakesTheCacheAnotherRunsWithoutIt() throws Exception {
    String script =
        """
        inturn echo ::: a & await training; rm training
        inturn echo ::: b; ls; touch go; wait
        """;
    assertThat(shell.run(SLOW_JAVA + script).clean()).isEqualTo("ran\ncache\njdk\nran\n");
  }

  /** The limit on a file's size stands in for the disk. */
  @Test
  void aCacheThatDidNotFitIsMadeLaterAndHoldsNoMachineCode() throws Exception {
    String script =
        """
        export XDG_CACHE_HOME=$PWD/cache
        (ulimit -f 2000; inturn echo ::: full); ls cache/inturn | wc -l
        inturn 'tr "\\0" "\\n" </proc/$PPID/cmdline | grep -c ^-XX:{}' ::: -AOTAdapterCaching AOTCache=
        """;
    assertThat(shell.run(script).clean()).isEqualTo("full\n0\n1\n1\n");
  }

  @Test
  void itRunsFromAPathThatTheLocaleCannotSpell() throws Exception {
    String script =
        """
        d=$'caf\\303\\251'; mkdir "$d"; tar -xzf "$ROOT"/cli/target/inturn-$VERSION.tar.gz -C "$d" --strip-components 1
        XDG_CACHE_HOME=/dev/null/none LC_ALL=C "$d/bin/inturn" 'echo $LC_ALL {= $_++ =}' ::: 1
        """;
    assertThat(shell.run(script).clean()).isEqualTo("C 2\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"native", "portable"})
  void jobsGetTheCallersEnvironmentExactly(String spawn) throws Exception {
    String script =
        """
        mkdir -p other/lib/server; : >other/lib/server/libjvm.so; inturn true ::: warm
        given=(-i "PATH=$PATH" "XDG_CACHE_HOME=$XDG_CACHE_HOME" INTURN_SPAWN=$INTURN_SPAWN PS1=x IFS=, OLDPWD=/gone a.b=c
          "LD_LIBRARY_PATH=$PWD/other/lib/server" JAVA_TOOL_OPTIONS=-Xmx1k $'ODD=\\xff\\n' _JAVA_SR_SIGNUM=61 EMPTY=)
        diff <(env "${given[@]}" PARALLEL_SEQ=1 PARALLEL_JOBSLOT=1 env -0 | sort -z) \\
          <(env "${given[@]}" PARALLEL_SEQ=9 inturn -N0 env -0 ::: a | sort -z) -a | tr '\\0' '\\n'
        """;
    assertThat(shell.run(spawn, script).clean()).isEmpty();
  }

  @Test
  void aFunctionInRedHatsFormIsFound() throws Exception {
    assertThat(shell.run("env 'BASH_FUNC_f()=() { echo \"<$1>\"; }' inturn f ::: a").clean())
        .isEqualTo("<a>\n");
  }
}
