package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Any bytes but NUL reach the job as they are, and are never run. */
final class BytesIT {
  private static final List<String> PIECES =
      List.of(
          "$(touch ran)",
          "`touch ran`",
          ";touch ran;",
          "'",
          "\"",
          "\\",
          "\n",
          "\nE\n",
          " ",
          "*",
          "{}",
          "{#}",
          "$HOME",
          "a[$(touch ran)]",
          "-",
          "!",
          "~",
          "%s",
          "\303\251",
          "@file",
          "&",
          "#");

  private static final String FORMS =
      """
      show() { printf '%s\\0' "$1"; }; export -f show
      check() {
        inturn -0 -a list "$@" | cmp - list || echo "differs: $*"
        [ $INTURN_SPAWN = portable ] ||
          inturn -0 -a list --dry-run "$@" | bash | cmp - list || echo "dry run differs: $*"
      }
      check printf '%s\\0'
      check -X printf '%s\\0' {}
      check show
      check -I @@ -q printf '%s\\0' @@
      check --shell printf "'%s\\0'" {} '|' cat
      check 'printf "%s\\0"'
      check 'printf "%s\\0" "{}"'
      check "printf '%s\\0' '{}'"
      check "printf '%s\\0' \\$'{}'"
      check 'x="$(printf %s. {})"; printf "%s\\0" "${x%.}"'
      check 'x=`printf %s. "{}"`; printf "%s\\0" "${x%.}"'
      check 'printf "%s\\0" "${unset:-{}}"'
      check $'head -c -1 <<E\\n{}\\nE\\nprintf "\\\\0"'
      check $'head -c -1 <<"E"\\n{}\\nE\\nprintf "\\\\0" # {}'
      mapfile -d '' words < <(grep -zav '^:::' list)
      inturn printf '%s\\0' ::: "${words[@]}" | cmp - <(printf '%s\\0' "${words[@]}")
      ls
      """;

  @RegisterExtension final Shell shell = new Shell();

  @ParameterizedTest
  @CsvSource({"native,C,1", "native,C.UTF-8,2", "portable,C,3", "portable,C.UTF-8,4"})
  void inEveryFormOfCommand(String spawn, String locale, long seed) throws Exception {
    Random random = new Random(seed);
    StringBuilder list = new StringBuilder("\0");
    IntStream.range(1, 256).forEach(b -> list.append((char) b));
    list.append('\0').append(String.join("", PIECES)).append('\0');
    for (int i = 0; i < 10; i++) {
      for (int pieces = 1 + random.nextInt(6); pieces > 0; pieces--) {
        boolean known = random.nextBoolean();
        list.append(
            known ? PIECES.get(random.nextInt(PIECES.size())) : (char) random.nextInt(1, 256));
      }
      list.append('\0');
    }
    shell.write("list", list.toString());
    assertThat(shell.run(spawn, "export LC_ALL=" + locale + "\n" + FORMS).clean())
        .isEqualTo("list\n");
  }

  @Test
  void arithmeticTakesOnlyNumbers() throws Exception {
    Shell.Result result = shell.run("inturn 'echo $(({} + 1))' ::: 1 'a[$(touch ran)]'");
    result.isOneLine(255, "no whole number");
    assertThat(result.out()).isEqualTo("2\n");
    assertThat(shell.directory).isEmptyDirectory();
  }
}
