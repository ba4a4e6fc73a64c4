package dev.inturn.cli.template;

import static dev.inturn.cli.Fixture.file;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.inturn.cli.Fixture;
import dev.inturn.cli.source.JobSource;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Quoting;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The command that each job gets. */
final class CommandsTest {
  @TempDir Path directory;

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          e {.} {/} {//} {/.} {#} {%} ::: d/a.b.c => e d/a.b a.b.c d a.b 1 7
          e {//} {.} ::: a /a d.x//a// => e . a | e / /a | e d.x d.x//a//
          --plus e {..} {...} {/..} {/...} {+/} {+.} {+..} {+...} {##} ::: d/a.b.c.e => e d/a.b d/a a.b a d e c.e b.c.e 1
          --plus e {0#} {:1:2} {%.c} {/a/x} ::: abc.c => e 1 bc abc xbc.c
          --er A --bnr B --dnr C --bner D --seqreplace E --slotreplace F e A B C D E F {.} ::: d/a.b => e d/a a.b d a 1 7 '{.}'
          --replace=@ e @ {} {1} ::: a => e a '{}' '{1}'
          e {-1} {1.} ::: a.b ::: c => e c a
          --header : e {id} {NAME.} ::: ID 1 ::: name a.b => e 1 a
          --header : e '{=b $_++ =}' ::: a 1 ::: b 5 => e 6
          --rpl '{x(\\d)} $_ .= $$1' e {x3} ::: a => e a3
          e {#} '{= /a/ and skip() =}' ::: a b => e 2 b
          --max-args 2 e x{}y ::: a b c => e xa by | e xcy
          --max-replace-args 2 e x{}y ::: a b => e xay xby
          -N2 'e x{}y' ::: a 'b c' => e xay x'b c'y
          --max-lines e ::: a b => e a | e b
          -N0 e ::: a => e
          -L 2 e x{} ::: a b => e xa xb
          -m e ::: 1 2 3 => e 1 2 | e 3
          --xargs -s 6 e ::: 1 2 3 => e 1 2 | e 3
          -X -n2 e {1} {3} ::: a b => e a
          -X -n1 e x{2} ::: a => e x
          --xargs -s 40 -n2 e '{= $_ = ++$c =}' ::: a b c => e 1 2 | e 3
          --link e ::: a b c ::: 1 2 => e a 1 | e b 2 | e c 1
          --no-run-if-empty --eof=z --trim l e ::: ' a ' ' ' z b => e 'a '
          --gnu --delimiter , e ::: a,b => e a | e b
          --gnu --null e ::: a => e a
          --gnu e ::: ::: a => e '' a
          --gnu --colsep '|' e {2} ::: ab => e b
          --colsep '|' e {2} ::: 'a|b' => e b
          --quote e '>' a=b ::: 'b c' => e '>' 'a=b' 'b c'
          --gnu -q e x{} ::: 'b c' => e 'xb c'
          --shell e '>' ::: 'b c' => e > 'b c'
          'e "{}" ${1} # {}' ::: '$a"' => e "\\$a\\"" ${1} # {}
          --workdir d/{} e ::: a => mkdir -p ./d/a && cd ./d/a || exit 255; e a
          --workdir '~/{}' e ::: a => mkdir -p ~/a && cd ~/a || exit 255; e a
          --gnu --workdir d/{} e ::: a => e a
          ::: 'a; b' => a; b
          --gnu {.} ::: 'a; b.c' => a; b
          -S a,b --nonall e => e | e
          -S a,b --onall e {#} {} ::: x y => e 1 x | e 2 y | e 1 x | e 2 y
          --gnu -N2 'e "a x{}y b"' ::: 1 2 => e "a x1y x2y b"
          --gnu {1} {2} ::: e ::: 'a  ;b' => e a  \\;b
          --gnu ssh -vp 22 -i {} h e x{} ::: 'a b' => ssh -vp 22 -i 'a b' h e x"'"'a b'"'"
          """)
  void theTextOfEachJob(String arguments, String commands) {
    assertThat(new Fixture(arguments).commands()).isEqualTo(commands);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          e ::: 'a b' => e 'a b' => e 'a b'
          'e {} | f' ::: a => bash -c '_inturn1=${1} ; set --; e "${_inturn1}" | f' bash a => e a | f
          cd ::: a => cd a => (exec cd a)
          --gnu 'cat {}' ::: a => cat a => cat a
          --gnu 'echo {}' ::: a => bash -c ' echo a' bash => echo a
          ::: 'cd a' => bash -c -- 'cd a' => bash -c -- 'cd a'
          --workdir d e ::: a => e a => (mkdir -p ./d && cd ./d || exit 255; e a)
          """)
  void whatIsStartedAndWhatADryRunPrints(String arguments, String started, String standalone) {
    JobSource source = new Fixture(arguments).source();
    PlaceholderValues job = source.next(() -> {}).binding;
    assertThat(
            Quoting.line(source.templates.command.arguments(job)).replaceAll("/\\S*/bash", "bash"))
        .isEqualTo(started);
    assertThat(source.templates.command.standalone(job)).isEqualTo(standalone);
  }

  private static String commands(String script, String input) {
    return new Fixture(Quoting.line(List.of(script, ":::", input))).commands();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "read {}",
        "read -r a {}",
        "IFS= read -a {}",
        "test -v {}",
        "[ -v '{}' ]",
        "[[ a && -v {} ]]",
        "printf -v {} x",
        "printf -v{} x",
        "unset {}",
        "function f { read {}; }",
        "declare -g -n r={}",
        "time -p read {}",
        "command -p read {}",
        "test {} {}",
        "declare {}=1",
        "local {}",
        "declare -n r={}",
        "wait -p {}",
        "if builtin read {}; then :; fi",
        "x=$(read {})",
        "echo $(({}))",
        "(({} > 1))",
        "let x={}",
        "[[ {} -eq 1 ]]",
        "[[ 1 -lt {} ]]",
        "a[{}]=1",
        "echo ${a[{}]}",
        "echo ${a:{}}",
        "echo $[{}]",
        "declare -i x={}",
        "read 'a[{}]'"
      })
  void whereBashWouldRunASubscriptItIsRefused(String script) {
    assertThatThrownBy(() -> commands(script, "a[$(date)]"))
        .hasMessageContaining("'a[$(date)]' is no");
    assertThat(commands(script, "1")).isEqualTo(script.replace("{}", "1"));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "echo read {}",
        "read -p {} x",
        "read x <{}",
        "read x <<<{}",
        "export A={}",
        "printf {}",
        "printf -v x {}",
        "grep -v {}",
        "[ {} -eq 1 ]",
        "echo ${a:-{}}",
        "echo $(($(wc -c <{})))",
        "a[1]={}",
        "[[ a ]]; echo {} -eq"
      })
  void elsewhereItIsText(String script) {
    assertThat(commands(script, "a[$(date)]")).contains("a[$(date)]");
  }

  @Test
  void aFormatCannotBecomeAnOptionThatNamesAVariable() {
    assertThatThrownBy(() -> commands("printf {} x", "-va[$(date)]"))
        .hasMessageContaining("no plain name");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-X e {}-{#}", "--gnu -q -m e -{}-", "-X e '{= $_ .= seq() =}'"})
  void noCommandPassesTheLimitAndEveryInputIsUsedOnce(String arguments) {
    String inputs =
        IntStream.rangeClosed(1, 150)
            .mapToObj(n -> " " + n + "y '" + n + "y '")
            .collect(Collectors.joining());
    List<String> commands = new ArrayList<>();
    new Fixture("-s 40 " + arguments + " :::" + inputs).forEachCommand(commands::add);
    assertThat(commands).allSatisfy(line -> assertThat(line).hasSizeLessThan(40));
    assertThat(String.join("", commands).chars().filter(letter -> letter == 'y')).hasSize(300);
  }

  @Test
  void anInputThatIsTooLongAloneIsRefusedInItsTurn() {
    List<String> commands = new ArrayList<>();
    assertThatThrownBy(
            () -> new Fixture("-X -s 12 echo ::: a 0123456789 b").forEachCommand(commands::add))
        .hasMessageContainingAll("too long", "12 bytes");
    assertThat(commands).containsExactly("echo a");
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          a//c/ => e :::: L :::+ 1 2 3 => e a 1 => line 2
          a//c/ => e ::: 1 2 3 ::::+ L => e 1 a => line 2
          a//c/ => --link e :::: L ::: 1 2 3 => e a 1 => line 2
          a/b//c/ => --link e :::: L ::: 1 2 => e a 1 | e b 2 => line 3
          a,b/,/c,d/ => -C , e :::: L :::+ 1 2 3 => e a b 1 => line 2
          a,b//c,d/ => --csv e :::: L :::+ 1 2 3 => e a b 1 => line 2
          a//c/ => e :::: L :::+ 1 2 => e a 1 | e c 2 =>
          a/c/// => e :::: L :::+ 1 2 3 => e a 1 | e c 2 =>
          a//c/ => e :::: L ::::+ M => e a 1 | e c 2 =>
          /a//c/ => --link e ::: x :::: L => e x a | e x c =>
          a//c/ => e :::: L ::: 1 => e a 1 | e c 1 =>
          """)
  void aBlankLineShiftsNoPair(String list, String arguments, String expected, String place)
      throws IOException {
    Fixture fixture =
        new Fixture(
            arguments
                .replace(" M", " " + file(directory, "m", "1\n\n2\n3\n"))
                .replace(" L", " " + file(directory, "l", list.replace('/', '\n'))));
    StringJoiner commands = new StringJoiner(" | ");
    Throwable fault = catchThrowable(() -> fixture.forEachCommand(commands::add));
    assertThat(commands).hasToString(expected);
    if (place == null) {
      assertThat(fault).isNull();
    } else {
      assertThat(fault).hasMessageContainingAll("l, " + place, "shift");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          --header : e '{wait (ms)}' ::: 'Wait (s)' 1 => the header has {Wait (s)}
          -C , e {2} ::: '"a,b",1' '"c",2' => add --csv
          -C , e ::: '5" disk,"a" or b' =>
          --results r e ::: '' . => both write
          --results r e ::: a a => both write
          --results r/{/} e ::: a/x b/x => both write
          --results r/{} e ::: a a.err => both write
          --results r/{#} e ::: a a =>
          """)
  void aLikelyMistakeGetsOneWarning(String arguments, String warning) {
    Fixture fixture = new Fixture(arguments);
    fixture.commands();
    assertThat(fixture.said)
        .hasSize(warning == null ? 0 : 1)
        .allMatch(said -> said.contains(warning));
  }

  @Test
  @Timeout(20)
  void unclosedBracesAreText() {
    for (String open : List.of("{=", "{", "{%")) {
      assertThat(new Fixture("--plus -q e " + open.repeat(50_000) + " ::: a").commands())
          .endsWith(open + "' a");
    }
  }

  @Test
  void aPatternThatOverflowsTheStackNamesItsOption() {
    assertThatThrownBy(
            () -> new Fixture("--colsep '(a|b)+,' e ::: " + "ab".repeat(60_000)).commands())
        .isInstanceOf(CommandError.class)
        .hasMessageStartingWith("--colsep: ");
  }

  /** The input is a quote and a dollar sign, and is written as the quoting around it needs. */
  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '~',
      textBlock =
          """
          e '{}' => e ''"'"'$'
          e $'\\'{}' => e $'\\'\\'$'
          e "$(f {})" => e "$(f "'"'$')"
          e "`f "{}"`" => e "`f "'\\$"`"
          e "$(case a in a) f;; esac; g {})" => e "$(case a in a) f;; esac; g "'"'$')"
          e "$( (f); g {})" => e "$( (f); g "'"'$')"
          e \\" {} => e \\" "'"'$'
          e "\\{}" => e "\\\\'\\$"
          e <<E/{}/E/f {} => e <<E/'\\$/E/f "'"'$'
          e <<'E'/$x {}/E => e <<END_45/\\$x '\\$/END_45
          e # '/f {} => e # '/f "'"'$'
          """)
  void anInputIsQuotedForItsPlace(String script, String text) {
    assertThat(commands(script.replace('/', '\n'), "'$")).isEqualTo(text.replace('/', '\n'));
  }

  @Test
  void aSearchThatTakesQuadraticTimeNamesItsOption() {
    assertThatThrownBy(
            () -> new Fixture("--colsep ' *,' e ::: '" + " ".repeat(100_000) + "b'").commands())
        .hasMessageContainingAll("--colsep", "too long");
  }
}
