package dev.inturn.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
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

  static Stream<String> cases() throws IOException {
    return Files.readAllLines(Shell.ROOT.resolve("cli/src/test/resources/gnu-cases.sh"), ISO_8859_1)
        .stream()
        .filter(line -> !line.isBlank() && !line.startsWith("#"));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void sameResult(String script) throws Exception {
    assumeTrue(Shell.has("parallel"));
    // Side by side, since each waits much of the time.
    shell.write("../case", PRELUDE + script + FILES);
    shell
        .run(
            "bash ../case ours >../ours 2>/dev/null & bash ../case theirs >../theirs 2>/dev/null; wait")
        .clean();
    assertThat(shell.read("../ours")).isEqualTo(shell.read("../theirs")).contains("=");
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
}
