package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.cli.options.Option;
import dev.inturn.cli.options.OptionDefinition;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** What the build makes of the options' definitions. */
final class GeneratedFilesIT {
  private static final String SHARE = "share=$ROOT/cli/target/share; ";

  @RegisterExtension final Shell shell = new Shell();

  @Test
  void theManualHasTheCurrentTable() {
    assertThat(Shell.ROOT.resolve("docs/options.md"))
        .as("after changing an option: cp cli/target/options.md docs/")
        .hasSameTextualContentAs(Shell.ROOT.resolve("cli/target/options.md"));
  }

  @Test
  void everySpellingHasOneMeaningAndEveryNamedOptionExists() {
    for (Option option : Option.values()) {
      OptionDefinition definition = option.definition;
      assertThat(definition.spellings).allMatch(spelling -> Option.spelled(spelling) == option);
      assertThat(
              Stream.of(definition.conflicts, definition.overrides, definition.needs)
                  .flatMap(List::stream))
          .allMatch(other -> Option.spelled(other) != null);
    }
  }

  @Test
  void theHelpNamesEveryOptionWithinEightyColumns() throws Exception {
    String help = shell.run("inturn --help").clean();
    assertThat(help).contains(Stream.of(Option.values()).map(Option::toString).toList());
    assertThat(help.lines()).allMatch(line -> line.length() <= 80);
  }

  @Test
  void theManPageRendersEverySpelling() throws Exception {
    Shell.require("groff");
    assertThat(
            shell
                .run(SHARE + "groff -ww -man -Tascii -P-cbou -rLL=500n $share/man/man1/inturn.1")
                .clean())
        .contains(
            Stream.of(Option.values())
                .flatMap(option -> option.definition.spellings.stream())
                .toList());
  }

  @Test
  void fishCompletesOptionsAndValues() throws Exception {
    Shell.require("fish");
    String complete =
        "source $share/fish/vendor_completions.d/inturn.fish; complete -C 'inturn --pipep'; complete -C 'inturn --halt ne'";
    assertThat(
            shell
                .run(SHARE + "HOME=$PWD fish --no-config -c \"" + complete + "\" | cut -f1")
                .clean())
        .isEqualTo("--pipepart\nnever\n");
  }

  @Test
  void zshCompletesOptionsAndValues() throws Exception {
    Shell.require("zsh", "tmux");
    String script =
        """
        t() { tmux -S "$TEST_HOME/tmux" -f /dev/null "$@"; }; trap 't kill-server' EXIT
        await_screen() { until t capture-pane -p | grep -e "$1" >/dev/null; do sleep 0.02; done; }
        echo "fpath=($share/zsh/site-functions \\$fpath); autoload compinit; compinit -u -D; PS1=ready:" >.zshrc
        t new -d "ZDOTDIR=$PWD zsh -d"; await_screen ready
        t send 'inturn --skip-f' Tab '--halt ne' Tab; await_screen 'inturn --skip-first-line --halt never'
        """;
    assertThat(shell.run(SHARE + script).clean()).isEmpty();
  }
}
