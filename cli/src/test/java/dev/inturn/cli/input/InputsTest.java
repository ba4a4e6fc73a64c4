package dev.inturn.cli.input;

import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.CommandError;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class InputsTest {
  private static final String TABLE = "name,note\né,\"a, \"\"b\"\"\nc\"\nx,\n";
  private static final List<List<String>> CELLS =
      List.of(List.of(Bytes.encode("é"), "a, \"b\"\nc"), List.of("x", ""));

  @TempDir Path directory;

  private CommandLine line(byte[] content, String options) throws IOException {
    Path file = Files.write(directory.resolve("in"), content);
    List<String> words = new ArrayList<>(List.of("-a", file.toString()));
    words.addAll(options.isEmpty() ? List.of() : List.of(options.split(" ", -1)));
    return new CommandLine(words);
  }

  private List<List<String>> rows(byte[] content, String options) throws IOException {
    Rows rows = Inputs.open(line(content, options)).rows();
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
      assertThat(Inputs.open(line(form, "--csv --header :")).columns())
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

  @Test
  void blocksAreWholeRecordsAndAsLargeAsFit() throws IOException {
    for (int seed = 0; seed < 200; seed++) {
      Random random = new Random(seed * 0x9E3779B97F4A7C15L);
      int scale = seed % 10 == 0 ? 100_000 : 20;
      int size = 1 + random.nextInt(3 * scale);
      int count = random.nextInt(3);
      List<String> expected = new ArrayList<>();
      int inBlock = 0;
      for (int left = random.nextInt(15); left > 0; left--) {
        String record =
            "x".repeat(random.nextInt(scale)) + (left == 1 && seed % 2 == 0 ? "y" : "<>");
        boolean joins =
            !expected.isEmpty()
                && (count > 0
                    ? inBlock < count
                    : expected.getLast().length() + record.length() <= size);
        expected.add(joins ? expected.removeLast() + record : record);
        inBlock = joins ? inBlock + 1 : 1;
      }
      byte[] content = Bytes.toArray(String.join("", expected));
      Blocks blocks = new Blocks(line(content, "-d <> --block " + size), count);
      assertThat(Stream.generate(blocks::next).takeWhile(Objects::nonNull).map(Bytes::of))
          .as("seed %d", seed)
          .containsExactlyElementsOf(expected);
    }
  }
}
