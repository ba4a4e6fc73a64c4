package dev.inturn.cli.input;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.ListConfig;
import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import dev.inturn.cli.text.Warnings;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class InputsTest {
  private static final String TABLE = "name,note\né,\"a, \"\"b\"\"\nc\"\nx,\n";
  private static final List<List<String>> CELLS =
      List.of(List.of(Bytes.encode("é"), "a, \"b\"\nc"), List.of("x", ""));

  @TempDir Path directory;

  private Configuration line(byte[] content, String options) throws IOException {
    Path file = Files.write(directory.resolve("in"), content);
    List<String> words = new ArrayList<>(List.of("-a", file.toString()));
    words.addAll(options.isEmpty() ? List.of() : List.of(options.split(" ", -1)));
    words.add("cat");
    return Configuration.of(new CommandLine(List.of(words), false), new Environment());
  }

  private List<List<String>> rows(byte[] content, String options) throws IOException {
    Rows rows =
        OpenSources.open((ListConfig) line(content, options).input(), new Warnings()).rows();
    return Stream.generate(rows::next).takeWhile(Objects::nonNull).map(Row::values).toList();
  }

  private static List<byte[]> asSaved(String clean) {
    List<byte[]> forms = new ArrayList<>();
    for (String end : List.of("\n", "\r\n", "\r")) {
      for (String text : List.of(clean, clean.stripTrailing(), "\n" + clean + "\n \n")) {
        forms.add(text.replace("\n", end).getBytes(UTF_8));
        for (String charset : List.of("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE")) {
          forms.add(("\ufeff" + text.replace("\n", end)).getBytes(Charset.forName(charset)));
        }
      }
    }
    return forms;
  }

  @Test
  void aListGivesTheSameInputsHoweverItWasSaved() throws IOException {
    for (byte[] form : asSaved(" a b\né😀\n")) {
      assertThat(rows(form, "")).containsExactly(List.of(" a b"), List.of(Bytes.encode("é😀")));
    }
  }

  @Test
  void aTableGivesTheSameRowsHoweverItWasSaved() throws IOException {
    for (byte[] form : asSaved(TABLE + ",\n")) {
      assertThat(rows(form, "--csv --header :")).isEqualTo(CELLS);
      assertThat(
              OpenSources.open((ListConfig) line(form, "--csv --header :").input(), new Warnings())
                  .columns())
          .containsExactly("name", "note");
    }
    String semicolons = "name;note\né;\"a, \"\"b\"\"\nc\"\n;\nx;;\n";
    assertThat(rows(semicolons.getBytes(UTF_8), "--csv --header : -C ;")).isEqualTo(CELLS);
    assertThat(rows(("sep=;\r\n" + semicolons).getBytes(UTF_8), "--csv --header :"))
        .isEqualTo(CELLS);
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          a;b/1,5;2/ => --csv => line 1: the cells seem to be separated by ';'
          a,b/"1/2",3/4/ => --csv => line 4: has 1 cell, but line 1 has 2
          a,b//1,2,3/ => -C , --header : => line 3: has 3 cells
          a,b/1,"2/3,4/ => --csv => line 2: a quote is never closed
          a,b/"1"x,2/ => --csv => line 2: this is no CSV
          sep="/a,b => --csv => line 2: has 2 cells
          a => -C (( => -C takes
          """)
  void aBadTableIsRefusedWithItsLine(String table, String options, String message) {
    assertThatThrownBy(() -> rows(table.replace('/', '\n').getBytes(UTF_8), options))
        .isInstanceOf(CommandError.class)
        .hasMessageContaining(message);
  }

  @Test
  void utf16WithoutAMarkIsNamed() {
    assertThatThrownBy(() -> rows("ab\n".getBytes(UTF_16LE), "")).hasMessageContaining("UTF-16");
  }

  @Test
  void delimitersAreExact() throws IOException {
    assertThat(rows("a\r\n\0\0 ".getBytes(UTF_8), "-0"))
        .containsExactly(List.of("a\r\n"), List.of(""), List.of(" "));
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-32BE"})
  void joinedFilesLoseEveryMark(String charset) throws IOException {
    byte[] list = "\ufeffa\r\n\ufeffb\n\ufeff\n\ufefcc".getBytes(Charset.forName(charset));
    assertThat(rows(list, ""))
        .containsExactly(List.of("a"), List.of("b"), List.of(Bytes.encode("\ufefcc")));
    byte[] table = "\ufeff\"a,b\",1\n\ufeff\"c,d\",2\n".getBytes(Charset.forName(charset));
    assertThat(rows(table, "--csv")).containsExactly(List.of("a,b", "1"), List.of("c,d", "2"));
  }
}
