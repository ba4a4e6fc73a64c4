package dev.inturn.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.inturn.cli.input.Inputs;
import dev.inturn.cli.input.Row;
import dev.inturn.cli.input.Rows;
import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.template.Command;
import dev.inturn.cli.template.Commands;
import dev.inturn.cli.template.PlaceholderValues;
import dev.inturn.cli.template.Placeholders;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Printable;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Whatever the parsers are given, they succeed or throw a fault. In the build these replay the
 * seeds below; {@code scripts/fuzz} lets Jazzer search.
 */
final class ParsersFuzzTest {
  private static final String INPUT = "\1'\"$(input)`\\\n\2";

  static Stream<byte[]> templates() {
    return Stream.of(
            "echo {} '{.}' \"{/}\" $'{1}' $(x {#}) `y {%}` ${a:{}} $((1+{})) <<'E'\n{}\nE",
            "-X\0-I\0@\0a\0b@c\0{2/.}\0:::\0x", "--shell\0case {} in a) [[ {} -eq 1 ]];; esac # {}")
        .map(Bytes::toArray);
  }

  @MethodSource("templates")
  @FuzzTest(maxDuration = "60s")
  void anInputNeverBecomesCode(byte[] data) {
    try {
      String words = Bytes.of(data);
      CommandLine line = new CommandLine(List.of(words.split("\0", -1)));
      Command command =
          Commands.of(line, new Placeholders("{}", List.of("a", "b"), 2), "bash", _ -> false);
      PlaceholderValues job = new PlaceholderValues(List.of(INPUT, "2"), 1, 1);
      List<String> arguments = command.arguments(job);
      command.objection(job);
      assertThat(Printable.text(command.standalone(job))).doesNotContainPattern("\\p{Cntrl}");
      boolean isScript =
          arguments.size() > 3 && arguments.subList(0, 2).equals(List.of("bash", "-c"));
      if (isScript && !words.contains("bash") && !words.contains("input")) {
        assertThat(arguments.get(2)).doesNotContain("input");
      }
    } catch (CommandError refusal) {
      assertThat(refusal.getMessage()).isNotBlank();
    }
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
    List<String> modes = List.of("-k", "--csv", "--csv --header :", "-C , --header :", "-d <>");
    if (data.length == 0) {
      return;
    }
    Path file = Files.createTempFile("inturn", ".list");
    try {
      Files.write(file, Arrays.copyOfRange(data, 1, data.length));
      List<String> words = new ArrayList<>(List.of("-a", file.toString()));
      words.addAll(List.of(modes.get((data[0] & 0xff) % modes.size()).split(" ", -1)));
      Rows rows = Inputs.open(new CommandLine(words)).rows();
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
