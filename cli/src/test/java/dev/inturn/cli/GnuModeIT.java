package dev.inturn.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Through a link named parallel, a script gives GNU parallel's output, status and files. */
final class GnuModeIT {
  private static final String PRELUDE =
      """
      mkdir -p "$TEST_HOME/link" $1; ln -sf "$ROOT/bin/inturn" "$TEST_HOME/link/parallel"; touch "$PARALLEL_HOME/will-cite"
      [ $1 = ours ] && PATH=$TEST_HOME/link:$PATH
      cd $1; f() { echo "<$1>"; }; export -f f; printf 'a b\\n\\nc\\n' >list; seq 300 >numbers; : >empty
      p() { parallel -k "$@"; echo "=$?"; }
      """;

  private static final String FILES =
      "\nfind . -type f ! -name '*.log' | sort | xargs -d '\\n' cksum";

  @RegisterExtension final Shell shell = new Shell();

  static Stream<Named<String>> cases() throws IOException {
    return cases("gnu-cases.sh");
  }

  /** Reads the paragraphs after the first. Each is a comment with a name, and a script. */
  static Stream<Named<String>> cases(String file) throws IOException {
    String text =
        Files.readString(Shell.ROOT.resolve("cli/src/test/resources/" + file), ISO_8859_1);
    return Stream.of(text.split("\n\n# ", -1))
        .skip(1)
        .map(each -> each.split("\n", 2))
        .map(each -> Named.of(each[0], each[1]));
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  @Tag("differential")
  void sameResult(String script, TestInfo test) throws Exception {
    Shell.require("parallel");
    // Side by side, since each waits much of the time.
    shell.write("../case", PRELUDE + script + FILES);
    shell
        .run(
            "bash ../case ours >../ours 2>/dev/null & bash ../case theirs >../theirs 2>/dev/null; wait")
        .clean();
    assertThat(shell.read("../ours"))
        .as(test.getDisplayName())
        .isEqualTo(shell.read("../theirs"))
        .contains("=");
  }

  @Test
  void anInputStaysDataWhereGnuParallelWouldRunIt() throws Exception {
    String script =
        """
        odd='$(touch ran) `touch ran`; touch ran '"'"'"'
        for command in 'printf %s "{}"' "printf %s '{}'" 'sh -c "printf %s {}"' "bash -c 'printf %s \\"{}\\"'" \\
          'eval "printf %s {}"' 'printf %s {= $_ .= "" =}' 'printf %s "{= 1; =}"'; do
          [ "$(inturn --gnu "$command" ::: "$odd")" = "$odd" ] || echo "differs: $command"
        done
        inturn --gnu {1} {2} ::: echo ::: "$odd" >/dev/null; inturn --gnu 'echo {=uq=}' ::: "$odd" >/dev/null
        ls
        """;
    assertThat(shell.run(script).clean()).isEmpty();
  }

  @Test
  void outputIsInOrderWithoutKAndOtherModesReadNoDefaults() throws Exception {
    String script =
        """
        export PARALLEL=--tag; inturn --gnu -j2 ::: 'await b; echo a' 'echo b; touch b' | cut -f2
        inturn echo ::: plain; inturn --gnu --plain echo ::: plain; inturn echo --gnu ::: word
        """;
    assertThat(shell.run(script).clean()).isEqualTo("a\nb\nplain\nplain\n--gnu word\n");
  }

  @Test
  void hupLetsTheRunningJobsFinish() throws Exception {
    String script =
        """
        inturn --gnu -j1 'touch up; await go; echo' ::: a b 2>err &
        await up; kill -HUP $!; await_text HUP err; touch go; wait $!
        """;
    assertThat(shell.run(script).clean()).isEqualTo("a\n");
  }

  @Test
  void questionsAboutTheProgram() throws Exception {
    String script =
        """
        inturn --gnu --version | cut -d' ' -f1-7; [ $(inturn --number-of-cores) = $(nproc) ] || echo cores
        inturn --citation 2>/dev/null && inturn --gnu --bibtex 2>/dev/null && inturn --minversion 20221122; inturn --minversion 20221123; echo $?
        """;
    assertThat(shell.run(script).clean())
        .isEqualTo(
            "GNU parallel 20221122\nThis is the GNU mode of inturn\n20221122\n20221122\n255\n");
  }

  @Test
  void envParallelInZshKeepsTheInputs() throws Exception {
    Shell.require("zsh", "/usr/bin/env_parallel.zsh");
    String script =
        """
        ln -s "$ROOT/bin/inturn" parallel; inturn true ::: warm
        env -i "HOME=$PWD" "PATH=$PWD:/usr/bin:/bin" "XDG_CACHE_HOME=$XDG_CACHE_HOME" "JAVA_HOME=$JAVA_HOME" zsh -fc '. /usr/bin/env_parallel.zsh
          alias e=echo; d=out; env_parallel e \\$d ::: "a b"; env_parallel -q echo ::: "c d"' 2>/dev/null
        """;
    assertThat(shell.run(script).clean()).isEqualTo("out a b\nc d\n");
  }
}
