package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Jobs with several inputs: their positions, their length, and Perl code that is measured. */
final class BatchesIT {
  @RegisterExtension final Shell shell = new Shell();

  @Test
  void underFillingAPositionMayBePastTheInputs() throws Exception {
    String script =
        """
        inturn -X -n2 echo {1} {3} ::: a b
        inturn -X -n1 echo x{2} ::: a
        """;
    assertThat(shell.run(script).clean()).isEqualTo("a\nx\n");
  }

  @Test
  void measuringABatchLeavesThePerlVariablesAlone() throws Exception {
    String script =
        """
        inturn -j1 -X echo '{= $_ = ++$c =}' ::: a b
        inturn -j1 --xargs -s 40 --progress -n2 echo '{= $_ = ++$c =}' ::: a b c 2>/dev/null
        """;
    assertThat(shell.run(script).clean()).isEqualTo("1 2\n1 2\n3\n");
  }

  @ParameterizedTest
  @ValueSource(strings = {"-X echo {}-{#}", "--gnu -q -m echo -{}-", "-X echo '{= $_ .= seq() =}'"})
  void noCommandPassesTheLimitAndEveryInputIsUsedOnce(String arguments) throws Exception {
    String script = "printf '%s\\n' {1..150}{y,'y '} | inturn -j3 -s 40 --dry-run " + arguments;
    String commands = shell.run(script).clean();
    assertThat(commands.lines()).allSatisfy(line -> assertThat(line).hasSizeLessThan(40));
    assertThat(commands.chars().filter(letter -> letter == 'y')).hasSize(300);
  }

  @Test
  void anInputThatIsTooLongAloneIsRefusedInItsTurn() throws Exception {
    Shell.Result result = shell.run("inturn -j1 -X -s 12 echo ::: a 0123456789 b");
    result.isOneLine(255, "too long", "12 bytes");
    assertThat(result.out()).isEqualTo("a\n");
  }
}
