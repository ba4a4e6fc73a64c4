package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.cli.text.Printable;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Runs random command lines under GNU parallel and in GNU mode. Set the first seed with {@code
 * -Dinturn.seed}, and how long to go on with {@code -Dinturn.seconds}.
 */
final class GnuComparisonIT {
  private static final int FIRST_SEEDS = 40;
  private static final String SCRIPT =
      """
        show() { printf '[%s]' "$@"; echo; }; fail() { echo "$@"; return $((PARALLEL_SEQ % 2 * 3)); }; dump() { show "$@"; tr '\\n' '~'; echo; }
        export -f show fail dump; mkdir -p ../link; ln -sf "$ROOT/bin/inturn" ../link/parallel; touch "$PARALLEL_HOME/will-cite"
        side() (
          rm -rf $1; mkdir $1; cd $1; [ $1 = ours ] && PATH=$TEST_HOME/link:$PATH
          FILES
          timeout 20 bash -c "parallel -k $(<../line); exit" 2>../$1.err; echo "=$?"
          grep -qE -e '--(pipe|cat) ' ../line && find . -type f -path './r/*' '(' -empty -o -name '*seq' ')' -delete
          find . -type f ! -name j.log | sort | xargs -d '\\n' cksum | grep -vE ' ./(list|numbers|empty|table|tabs|nul|records)$'; cut -f1,7 j.log 2>/dev/null | sort
        ) >$1.out
        side ours & side theirs; wait
        """;

  /** The command lines to which a row of "What still differs" in the manual applies. */
  private static final List<String> LISTED =
      List.of(
          both("--dry-run", "--results|--halt (now|soon)|--tee"),
          both("--cat", "-q |--dry-run|-v |-i |-I |tag|--results r "),
          both("\\{\\d?[+/]|--bnr|--bner", "-0 |-d "),
          both("--pipe |--cat", "-r "),
          both("(--pipe |--cat).*<(records|list)", "-[Nn]\\d|-L|-l"),
          both("--pipepart", "--regexp"),
          both("--pipe |--cat", "--retries.*--header"),
          both("--round-robin|--tee", "--wd|--results|--joblog"),
          both("--results r ", "-C |--trim|--header"),
          both("--files", "-u |--tty"),
          both("-[nNL]0", "--results r |--dry-run|-v |tag|\\{=|\\{//}|x\\{}y"),
          both("-X|-m |--xargs", "\\{##}|\\{0#}|% -j1"),
          both("-X|-m |--xargs|-[nNLl]", "-s "),
          both("-X|-m ", "-[nNLl].*((-a |:::).*:::|table tabs)"),
          both("--header", "empty|::: (:::|'')|:::\\+ (:::|'')"),
          both("--tagstring '\\{#", "(-a |:::).*:::|table tabs"));

  @RegisterExtension final Shell shell = new Shell();

  @ParameterizedTest
  @ValueSource(ints = {0, 1})
  @Tag("differential")
  void aCommandLineGivesTheSameResultOrIsRefused(int half) throws Exception {
    Shell.require("parallel");
    long first = Long.getLong("inturn.seed", 1);
    long end = System.nanoTime() + TimeUnit.SECONDS.toNanos(Long.getLong("inturn.seconds", 0));
    List<String> differences = new ArrayList<>();
    Map<String, Integer> counts = new TreeMap<>();
    for (long seed = first + half;
        seed < first + FIRST_SEEDS || end - System.nanoTime() > 0;
        seed += 2) {
      String line = CommandLines.of(seed);
      shell.write("line", line);
      shell.run(SCRIPT.replace("FILES", CommandLines.FILES));
      String verdict = verdict();
      counts.merge(verdict, 1, Integer::sum);
      if (verdict.equals("differ")) {
        differences.add(
            "seed "
                + seed
                + ": "
                + line
                + "\n  GNU    "
                + shown("theirs")
                + "\n  inturn "
                + shown("ours"));
      }
    }
    System.out.println("command lines: " + counts);
    assertThat(String.join("\n", differences)).isEmpty();
    assertThat(counts.get("same")).isGreaterThan(FIRST_SEEDS / 4);
  }

  private static String both(String one, String other) {
    return "(?=.*(" + one + "))(?=.*(" + other + ")).*";
  }

  private String verdict() throws IOException {
    String ours = shell.read("ours.out");
    if (ours.equals(shell.read("theirs.out"))) {
      return "same";
    } else if (ours.startsWith("=255\n")
        && shell.read("ours.err").matches("(?s)inturn: [^\n]*(-\\w|\\{)[^\n]*\n")) {
      return "refused by name";
    } else if (shell.read("theirs.out").matches("(?s).*=(124|141)\n.*")
        || shell
            .read("theirs.err")
            .matches(
                "(?s).*(parallel: Error|This should not happen| at /usr/bin/parallel line).*")) {
      return "GNU parallel fails";
    }
    return LISTED.stream().anyMatch(shell.read("line")::matches)
        ? "listed in the manual"
        : "differ";
  }

  private String shown(String side) throws IOException {
    return Printable.text(
        Printable.excerpt(shell.read(side + ".out"))
            + Printable.excerpt(shell.read(side + ".err")));
  }
}
