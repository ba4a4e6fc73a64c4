package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is likely a mistake gets an error or a warning, and is never misread in silence. */
final class MisreadingIT {
  @RegisterExtension final Shell shell = new Shell();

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

  @ParameterizedTest
  @ValueSource(strings = {":::a b", "a::: b", ":: a"})
  void aWordThatLooksLikeTheSeparatorGetsAHint(String words) throws Exception {
    shell.run("inturn echo " + words).isOneLine(0, "no input came", "as a word of its own");
  }
}
