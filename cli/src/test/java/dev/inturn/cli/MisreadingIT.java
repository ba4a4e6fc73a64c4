package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What is likely a mistake gets an error or a warning, and is never misread in silence. */
final class MisreadingIT {
  @RegisterExtension final Shell shell = new Shell();

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
          a//c/ => echo :::: l :::+ 1 2 3 => a 1/ => l, line 2
          a//c/ => echo ::: 1 2 3 ::::+ l => 1 a/ => l, line 2
          a//c/ => --link echo :::: l ::: 1 2 3 => a 1/ => l, line 2
          a/b//c/ => --link echo :::: l ::: 1 2 => a 1/b 2/ => l, line 3
          a,b/,/c,d/ => -C , echo :::: l :::+ 1 2 3 => a b 1/ => l, line 2
          a,b//c,d/ => --csv echo :::: l :::+ 1 2 3 => a b 1/ => l, line 2
          a//c/ => echo :::: l :::+ 1 2 => a 1/c 2/ =>
          a/c/// => echo :::: l :::+ 1 2 3 => a 1/c 2/ =>
          a//c/ => echo :::: l ::::+ <(printf '1\\n\\n2\\n3\\n') => a 1/c 2/ =>
          /a//c/ => --link echo ::: x :::: l => x a/x c/ =>
          a//c/ => echo :::: l ::: 1 => a 1/c 1/ =>
          """)
  void aBlankLineShiftsNoPair(String list, String arguments, String out, String place)
      throws Exception {
    shell.write("l", list.replace('/', '\n'));
    Shell.Result result = shell.run("inturn " + arguments);
    assertThat(result.out()).isEqualTo(out.replace('/', '\n'));
    if (place == null) {
      result.clean();
    } else {
      result.isOneLine(255, place, "shift");
    }
  }

  @Test
  void shellSyntaxAsTextKeepsItsResultAndGetsOneWarning() throws Exception {
    Shell.Result result = shell.run("inturn echo {} '>{}.log' '2>/dev/null' ::: a b");
    result.isOneLine(0, "'>{}.log'", "--shell", "-q");
    assertThat(result.out()).isEqualTo("a >a.log 2>/dev/null\nb >b.log 2>/dev/null\n");
  }

  @Test
  void anInputInsideAScriptWordKeepsItsResultAndGetsOneWarning() throws Exception {
    Shell.Result result = shell.run("inturn sh -c 'echo {}' ::: '$((1+1))' b");
    result.isOneLine(0, "inturn 'echo {}'");
    assertThat(result.out()).isEqualTo("2\nb\n");
  }

  @Test
  void aScriptInThePlaceOfAProgramSaysWhatToWrite() throws Exception {
    assertThat(shell.run("echo 'echo a' | inturn {}").err()).contains("give inturn no command");
    shell.run("inturn eval ::: 'echo a'").isOneLine(1, "give inturn no command");
  }

  @Test
  void aColumnMatchesInAnyCaseUnlessThatIsAmbiguous() throws Exception {
    assertThat(shell.run("inturn --header : echo {id} {NAME.} ::: ID 1 ::: name a.b").clean())
        .isEqualTo("1 a\n");
    shell
        .run("inturn --header : echo {id} ::: ID 1 ::: Id 2")
        .isOneLine(255, "more than one column");
    shell
        .run("inturn --header : echo '{wait (ms)}' ::: 'Wait (s)' 1")
        .isOneLine(0, "the header has {Wait (s)}");
  }

  @Test
  void quotedCellsUnderColsepGetOneWarning() throws Exception {
    Shell.Result result =
        shell.run("printf '\"a\\tb\"\\t1\\n\"c\"\\t2\\n' | inturn -C '\\t' echo {2}");
    result.isOneLine(0, "line 1", "--csv");
    assertThat(result.out()).isEqualTo("b\"\n2\n");
    shell.run("inturn -C , echo ::: '5\" disk,\"a\" or b'").clean();
  }
}
