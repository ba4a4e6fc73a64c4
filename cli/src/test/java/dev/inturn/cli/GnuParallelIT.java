package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInfo;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The flags that are shared with GNU parallel give its output and its status. */
final class GnuParallelIT {
  @RegisterExtension final Shell shell = new Shell();

  static Stream<Named<String>> cases() throws IOException {
    return GnuModeIT.cases("shared-cases.sh");
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("cases")
  @Tag("differential")
  void sameResult(String script, TestInfo test) throws Exception {
    Shell.require("parallel");
    shell.write("list", "a b\nc\n");
    String prelude =
        "f() { echo \"<$1>\"; }; export -f f; export SHELL=/bin/bash; exec 2>/dev/null;"
            + " p() { NAME --will-cite -k --line-buffer \"$@\"; }\n";
    assertThat(shell.run(prelude.replace("NAME", "inturn") + script))
        .as(test.getDisplayName())
        .isEqualTo(shell.run(prelude.replace("NAME", "parallel") + script));
  }

  /** Under --line-buffer, GNU parallel also prints an earlier attempt if it reads that in time. */
  @Test
  void onlyTheLastAttemptIsPrinted() throws Exception {
    Shell.require("parallel");
    String arguments = " --will-cite -k -j1 --retries 2 'echo {}; false' ::: a 2>/dev/null";
    assertThat(shell.run("inturn --line-buffer" + arguments))
        .isEqualTo(shell.run("parallel" + arguments))
        .isEqualTo(new Shell.Result("a\n", "", 1));
  }

  @Test
  void eachResumesFromTheLogOfTheOther() throws Exception {
    Shell.require("parallel");
    String script =
        """
        odd=(a "it's" $'tab\\there' $'new\\nline' é)
        printf '%s\\0' "${odd[@]}" | parallel --will-cite -0 --joblog log echo 'x  y' '"{}"' &>/dev/null
        inturn --joblog log --resume echo 'x  y' '"{}"' ::: new "${odd[@]}"
        parallel --will-cite --joblog none -N0 echo again ::: 1 2 >/dev/null
        inturn --joblog none --resume -N0 echo again ::: 1 2
        inturn --joblog ours echo ::: a b
        parallel --will-cite --joblog ours --resume echo ::: a b c
        """;
    assertThat(shell.run(script.replace("é", "\303\251")).clean())
        .isEqualTo("x  y \"new\"\na\nb\nc\n");
  }
}
