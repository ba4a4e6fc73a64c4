package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.ListConfig;
import dev.inturn.cli.config.SshLogin;
import dev.inturn.cli.input.OpenSources;
import dev.inturn.cli.input.Row;
import dev.inturn.cli.input.Rows;
import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.perl.Perl;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.template.Command;
import dev.inturn.cli.template.Commands;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.template.Placeholders;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Printable;
import dev.inturn.cli.text.Quoting;
import dev.inturn.cli.text.ShellWords;
import dev.inturn.cli.text.Warnings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Whatever the parsers are given, they succeed or throw a fault. In the build these replay the
 * seeds below; {@code scripts/fuzz} lets Jazzer search.
 */
final class ParsersFuzzTest {
  private static final String INPUT = "\1'\"$(input)`\\\n\2";

  private static final Environment ENVIRONMENT = new Environment();

  /** Nothing that the fuzzer writes is run, and no file that it names is read. */
  private static final Pattern OUTSIDE =
      Pattern.compile(
          "(?is).*(\\{=|--rp|--plus|--sl|--sshlogin-?f|-[a-z0-9]*[sjp]|--(load|jo|max-?p)).*");

  private static Configuration configure(List<String> words) {
    return Configuration.of(new CommandLine(List.of(words), words.contains("--gnu")), ENVIRONMENT);
  }

  static Stream<byte[]> templates() {
    return Stream.of(
            "echo {} '{.}' \"{/}\" $'{1}' $(x {#}) `y {%}` ${a:{}} $((1+{})) <<'E'\n{}\nE",
            "-X\0-I\0@\0a\0b@c\0{2/.}\0>@\0:::\0x",
            "--gnu\0-X\0{1}\0\"a {} b\";\0zsh -c \"x '{}' {2}\"\0${1}",
            "--gnu\0--halt\0now,fail=5%\0--term\0INT,5\0--timeout=9%\0-L2\0--er\0,\0eval \"x ,\"",
            "case {} in a) [[ {} -eq 1 ]];; esac # {}")
        .map(Bytes::toArray);
  }

  @MethodSource("templates")
  @FuzzTest(maxDuration = "60s")
  void anInputNeverBecomesCode(byte[] data) {
    String words = Bytes.of(data);
    if (OUTSIDE.matcher(words).matches()) {
      return;
    }
    try {
      Configuration config = configure(List.of(words.split("\0", -1)));
      Placeholders placeholders =
          new Placeholders(config.command(), List.of("a", "b"), new Perl(ENVIRONMENT, 1), () -> 1);
      Command command = new Commands(config, placeholders, 2, ENVIRONMENT).command(new Warnings());
      PlaceholderValues job = PlaceholderValues.of(List.of(INPUT, "2"), 1).inSlot(1);
      List<String> arguments = command.arguments(job);
      command.objection(job);
      assertThat(Printable.text(command.standalone(job))).doesNotContainPattern("\\p{Cntrl}");
      boolean isScript =
          arguments.size() > 3
              && arguments.subList(0, 2).equals(List.of(config.command().shell(), "-c"));
      if (isScript && !words.contains(config.command().shell()) && !words.contains("input")) {
        assertThat(arguments.get(2)).doesNotContain("input");
      }
    } catch (CommandError refusal) {
      assertThat(refusal.getMessage()).isNotBlank();
    }
  }

  static Stream<byte[]> settings() {
    return Stream.of("4/user@host:22", "@web/ssh -i 'a key' [::1]:22", ":", "a\\ b \"c\\\"\" 'd")
        .map(Bytes::toArray);
  }

  @MethodSource("settings")
  @FuzzTest(maxDuration = "60s")
  void aHostIsNoOptionAndQuotedWordsComeBack(byte[] data) {
    String text = Bytes.of(data);
    List<String> words = ShellWords.split(text);
    assertThat(ShellWords.split(Quoting.line(words))).isEqualTo(words);
    try {
      assertThat(SshLogin.parse(text, "ssh").arguments().getLast())
          .isNotEmpty()
          .doesNotStartWith("-");
    } catch (CommandError refusal) {
      assertThat(refusal.getMessage()).contains("is no host");
    }
  }

  static Stream<byte[]> streams() {
    return Stream.of(
            "\0\3a\nb\nc", "\1\2>a\n>b>\n", "\4\5ab<>c<><>", "\6\1a\n>b\n", "\10\7\n\n>a1\n>b")
        .map(Bytes::toArray);
  }

  @MethodSource("streams")
  @FuzzTest(maxDuration = "60s")
  void blocksAddUpToTheirStream(byte[] data) throws IOException {
    List<String> modes =
        List.of(
            "--pipe",
            "--pipe --recstart >",
            "--pipe -N2 --recend <>",
            "--pipe --gnu -L2",
            "--pipepart --recend <>",
            "--pipepart --recstart >",
            "--pipepart --recstart > --recend \\n",
            "--pipe --gnu --recstart >a --recend \\n",
            "--pipe --regexp --recstart >[ab] --recend \\n+",
            "--pipepart --regexp --recend \\d");
    if (data.length < 2) {
      return;
    }
    String content = Bytes.of(data, 2, data.length - 2);
    String options =
        modes.get((data[0] & 0xff) % modes.size()) + " --block " + (1 + (data[1] & 0xff));
    List<String> blocks = BlocksTest.cut(content, options);
    assertThat(String.join("", blocks)).isEqualTo(content);
    assertThat(blocks).doesNotContain("");
  }

  static Stream<byte[]> lists() {
    return Stream.of(
            "\0a\r\nb",
            "\1\377\376a\0,\0\n\0",
            "\2sep=;\na;\"b\n\"\"\"\n1;2",
            "\3a, b\n1,2",
            "\4a<>b")
        .map(Bytes::toArray);
  }

  @MethodSource("lists")
  @FuzzTest(maxDuration = "60s")
  void everyInputCanBeAnArgument(byte[] data) throws IOException {
    List<String> modes =
        List.of(
            "-k",
            "--csv",
            "--csv --header :",
            "-C , --header :",
            "-d <>",
            "--gnu -L2 -r -C ,",
            "--trim lr -E a --skip-first-line");
    if (data.length == 0) {
      return;
    }
    Path file = Files.createTempFile("inturn", ".list");
    try {
      Files.write(file, Arrays.copyOfRange(data, 1, data.length));
      List<String> words = new ArrayList<>(List.of("-a", file.toString()));
      words.addAll(List.of(modes.get((data[0] & 0xff) % modes.size()).split(" ", -1)));
      Rows rows = OpenSources.open((ListConfig) configure(words).input(), new Warnings()).rows();
      for (Row row = rows.next(); row != null; row = rows.next()) {
        assertThat(String.join("", row.values()).chars().allMatch(c -> c > 0 && c < 256)).isTrue();
      }
    } catch (CommandError refusal) {
      assertThat(refusal.getMessage()).contains(file.toString());
    } finally {
      Files.delete(file);
    }
  }
}
