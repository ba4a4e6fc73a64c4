package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The flags that are shared with GNU parallel give its output and its status. */
final class GnuParallelIT {
  @RegisterExtension final Shell shell = new Shell();

  @ParameterizedTest
  @ValueSource(
      strings = {
        "echo ::: a 'b  c' '' ::: 1 2",
        "echo {.} {/} {//} {/.} {#} ::: a/b.c.d /x.y/z .rc a/ /",
        "echo {2/.}-{1}-{-1} ::: a b ::: x/y.z",
        "--link echo ::: a b c ::: 1 2",
        "echo ::: a b c :::+ 1 2 ::: x y",
        "-a list echo {2} {1} :::: list",
        "-I @ --jobs=2 'echo @ | tr a-z A-Z' <list",
        "-q printf '%s|%s\\n' '>' <list",
        "-d , echo <<<a,b",
        "-0 echo < <(printf 'a\\nb\\0c\\0')",
        "-n2 -P 50% echo ::: a b c",
        "-N2 echo {2}-{1} ::: a b c",
        "-n2 printf [%s] x{}y ::: a b c",
        "-N2 printf [%s] o/{/.}.o ::: d/a.c b.c c.c",
        "-N2 'printf [%s] x{}y {1}' ::: a b ::: c",
        "-I @ echo @ {1} {1.} {#} ::: a.b",
        "--header : printf [%s] {b} {1} < <(printf 'a\\tb\\nx y\\t 2\\n')",
        "-j1 -X echo 'x{}y' ::: a b c",
        "-j1 echo {%} ::: a b",
        "--tag 'seq 2; : {}' ::: a ::: 'b c'",
        "--tagstring '{#}\\t{.}' seq {.} ::: 1.x 2.y",
        "--dry-run 'gzip -c {} > {.}.gz' ::: a.txt \"it's\"",
        "::: 'echo a' 'exit 3' 'kill -9 $$'",
        "-j1 --halt soon,fail=1 'echo {}; exit {}' ::: 0 3 0",
        "-j1 --halt now,success=1 'echo {}; exit {}' ::: 2 0 4",
        "--timeout 1 sleep ::: 300",
        "'printf {}' ::: a b",
        "--colsep , echo [{2}] [{}] <<<'a, b '",
        "--colsep '\\t' --header : echo {b} {a.} < <(printf 'a\\tb\\nx.y\\t2\\n')",
        "--header : echo {b}{a} ::: a 1 2 ::: b 3",
        "--pipe -N2 wc -l < <(seq 5)",
        "--pipe --header : -N2 cat < <(seq 4)",
        "--pipe --block 1k cat < <(seq 1000)",
        "f ::: a b",
        "-r --trim lr -E stop echo [{}] ::: ' a ' '' stop b",
        "--skip-first-line -L2 echo x{}y < <(printf 'h\\na \\nb\\nc\\nd\\n')",
        "--argsep ,, --argfilesep // echo ::: ,, a // list",
        "-j2 -m echo x{}y ::: 1 2 3",
        "--xargs -s 12 echo ::: 1 2 3 4 5 6 7",
        "--plus echo {+/} {+.} {+..} {..} {/..} {...} {##} {%.c} ::: d/a.b.c x",
        "echo '{= s/a/b/; $_ .= total_jobs() . $arg[2] =}' '{=2 $_ = Q(qq( $_)) =}' ::: a ::: 1 2",
        "-j1 --nice 3 --wd 'd/{}' 'basename $PWD; nice; echo $PARALLEL_SEQ $PARALLEL_JOBSLOT' ::: a b",
        "-j1 --halt soon,fail=50% 'echo {}; exit {}' ::: 3 0 4 5",
        "--pipepart -a list --block 1 --header 0 cat",
        "--pipe --recstart '>' -N1 'wc -c' <<<'>a>bb>c'",
        "-j2 --pipe --round-robin --header 1 -N1 'paste -s' < <(seq 6)",
      })
  void sameResult(String arguments) throws Exception {
    assumeTrue(Shell.has("parallel"));
    shell.write("list", "a b\nc\n");
    String prelude = "f() { echo \"<$1>\"; }; export -f f; export SHELL=/bin/bash; ";
    String flags = " --will-cite -k --line-buffer " + arguments + " 2>/dev/null";
    assertThat(shell.run(prelude + "inturn" + flags))
        .isEqualTo(shell.run(prelude + "parallel" + flags));
  }

  /** Under --line-buffer, GNU parallel also prints an earlier attempt if it reads that in time. */
  @Test
  void onlyTheLastAttemptIsPrinted() throws Exception {
    assumeTrue(Shell.has("parallel"));
    String arguments = " --will-cite -k -j1 --retries 2 'echo {}; false' ::: a 2>/dev/null";
    assertThat(shell.run("inturn --line-buffer" + arguments))
        .isEqualTo(shell.run("parallel" + arguments))
        .isEqualTo(new Shell.Result("a\n", "", 1));
  }

  @Test
  void eachResumesFromTheLogOfTheOther() throws Exception {
    assumeTrue(Shell.has("parallel"));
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
