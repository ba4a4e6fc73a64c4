package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.cli.options.Option;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

final class LauncherIT {
  @RegisterExtension final Shell shell = new Shell();

  @Test
  void theArchiveRunsThroughALinkFromAPathWithSpaces() throws Exception {
    String script =
        """
        mkdir 'a b' cache; tar -xzf "$ROOT"/cli/target/inturn-*.tar.gz -C 'a b' --strip-components 1
        ln -s 'a b/bin/inturn' link; export XDG_CACHE_HOME=$PWD/cache
        ./link echo ::: fresh
        for cache in cache/inturn/*.aot; do rm "$cache"; echo damaged >"$cache"; done
        ./link echo ::: damaged
        XDG_CACHE_HOME=/dev/null/none ./link echo ::: uncached
        ./link --version; ls 'a b/share/man/man1'
        . 'a b/share/bash-completion/completions/inturn'
        COMP_WORDS=(inturn --resume-) COMP_CWORD=1; _inturn; echo "${COMPREPLY[@]}"
        COMP_WORDS=(inturn --jobs = 4 -kj 4 --halt = ne) COMP_CWORD=8; _inturn; echo "${COMPREPLY[@]}"
        """;
    assertThat(shell.run(script).clean())
        .matches("fresh\ndamaged\nuncached\ninturn \\d\\S+\ninturn.1\n--resume-failed\nnever\n");
  }

  @Test
  void aWrongJavaIsNamed() throws Exception {
    shell.run("INTURN_JAVA_HOME=/ inturn echo ::: a").isOneLine(255, "Java 25");
  }

  @Test
  void everyOptionIsInTheManualsAndTheCompletions() throws Exception {
    assertThat(shell.run("inturn --help").clean()).startsWith("usage: inturn");
    for (String file :
        List.of(
            "docs/command.md",
            "cli/src/dist/share/man/man1/inturn.1",
            "cli/src/dist/share/bash-completion/completions/inturn",
            "cli/src/dist/share/zsh/site-functions/_inturn")) {
      assertThat(Files.readString(Shell.ROOT.resolve(file)).replace("\\-", "-"))
          .as(file)
          .contains(Stream.of(Option.values()).map(Option::toString).toList());
    }
  }
}
