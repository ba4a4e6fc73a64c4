package dev.inturn.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_32LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.cli.config.Configuration;
import dev.inturn.cli.config.StreamConfig;
import dev.inturn.cli.options.CommandLine;
import dev.inturn.cli.process.Environment;
import dev.inturn.cli.process.StandardInput;
import dev.inturn.cli.stream.Blocks;
import dev.inturn.cli.text.Bytes;
import dev.inturn.cli.text.Warnings;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

final class BlocksTest {
  /** Returns what each job would read. */
  static List<String> cut(String content, String options) throws IOException {
    Path file = Files.write(Files.createTempFile("inturn", ".stream"), Bytes.toArray(content));
    try {
      List<String> words = new ArrayList<>(List.of(options.split(" ", -1)));
      words.addAll(List.of("-a", file.toString(), "cat"));
      CommandLine line = new CommandLine(List.of(words), words.contains("--gnu"));
      Blocks blocks =
          Blocks.open(
              (StreamConfig) Configuration.of(line, new Environment()).input(),
              2,
              () -> false,
              new Warnings());
      List<String> all = new ArrayList<>();
      for (StandardInput block = blocks.next(); block != null; block = blocks.next()) {
        all.add(read(block));
        assertThat(block.size()).isEqualTo(all.getLast().length());
        block.release();
      }
      return all;
    } finally {
      Files.delete(file);
    }
  }

  private static String read(StandardInput block) throws IOException {
    StringBuilder text = new StringBuilder();
    block.writeTo(
        new StandardInput.Sink() {
          @Override
          public void write(ByteBuffer bytes) {
            text.append(ISO_8859_1.decode(bytes));
          }

          @Override
          public boolean isOpen() {
            return true;
          }
        });
    return text.toString();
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
      assertThat(
              cut(
                  String.join("", expected),
                  "--pipe -d <> --block " + size + (count > 0 ? " -N" + count : "")))
          .as("seed %d", seed)
          .containsExactlyElementsOf(expected);
    }
  }

  @Test
  void aPartEndsAtTheFirstBoundaryPastItsSize() throws IOException {
    for (int seed = 0; seed < 100; seed++) {
      Random random = new Random(seed * 0x9E3779B97F4A7C15L);
      int scale = seed % 4 == 0 ? 40_000 : 20;
      int size = 1 + random.nextInt(2 * scale);
      StringBuilder content = new StringBuilder();
      for (int left = random.nextInt(15); left > 0; left--) {
        content.append('>').append("x".repeat(random.nextInt(scale))).append('\n');
      }
      List<String> expected = new ArrayList<>();
      for (int start = 0; start < content.length(); start += expected.getLast().length()) {
        int marker = content.indexOf("\n>", start + size);
        expected.add("h\n" + content.substring(start, marker < 0 ? content.length() : marker + 1));
        start -= 2;
      }
      assertThat(
              cut(
                  "h\n" + content,
                  "--pipepart --header 1 --recend \\n --recstart > --block " + size))
          .as("seed %d", seed)
          .containsExactlyElementsOf(expected);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      quoteCharacter = '`',
      textBlock =
          """
          --pipe --csv -N1 => a,"b/c"/d/ => a,"b/c"/|d/
          --gnu --pipe --csv -N1 => "a""/b"/5" disk/e/ => "a""/b"/|5" disk/|e/
          --pipe --csv --header : --block 3 => "h/i"/"a/b"/c/ => "h/i"/"a/b"/|"h/i"/c/
          --pipe --csv --header : -N1 => sep=;/h/a/b/ => sep=;/h/a/|sep=;/h/b/
          --pipepart --csv --block 1 => a;"b/c"/d/e => a;"b/c"/|d/|e
          """)
  void csvIsNeverCutInsideQuotes(String options, String content, String blocks) throws IOException {
    assertThat(String.join("|", cut(content.replace('/', '\n'), options)))
        .isEqualTo(blocks.replace('/', '\n'));
  }

  @ParameterizedTest
  @ValueSource(strings = {"--pipe --header :", "--pipepart --header :", "--pipe --skip-first-line"})
  void aHeaderWithOtherLineEndsIsRefused(String options) {
    assertThatThrownBy(() -> cut("id\r1\r2\r", options)).hasMessageContaining("CR line ends");
    for (Charset charset : List.of(UTF_16LE, UTF_16BE, UTF_16, UTF_32LE)) {
      assertThatThrownBy(() -> cut(Bytes.of("name\n1\n".getBytes(charset)), options))
          .hasMessageContaining("UTF-16");
    }
  }

  @Test
  void aPatternThatOverflowsTheStackNamesItsOption() {
    assertThatThrownBy(
            () -> cut("ab".repeat(100_000) + "\n", "--pipe -N1 --regexp --recend (a|b)+\\n"))
        .hasMessageStartingWith("--regexp: ");
  }
}
