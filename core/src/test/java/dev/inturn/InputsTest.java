package dev.inturn;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class InputsTest {
  @RegisterExtension final Audit audit = new Audit();
  @TempDir Path folder;
  private final Jobs jobs = audit.watch(Jobs.atMost(2));

  private Results<String, String, IOException> linesOf(byte[] bytes) throws IOException {
    return jobs.map(Inputs.lines(Files.write(folder.resolve("in"), bytes)), line -> line);
  }

  @ParameterizedTest
  @CsvSource({
    "UTF-8, false",
    "UTF-8, true",
    "UTF-16LE, true",
    "UTF-16BE, true",
    "UTF-32LE, true",
    "UTF-32BE, true"
  })
  void linesHaveNoMarkAndNoEndAndAreReadAgainByEachRun(String charset, boolean mark)
      throws Exception {
    String longLine = "\uD83D\uDE00é".repeat(9000);
    String text = (mark ? "\uFEFF" : "") + "é\r\n\n" + longLine + "\rlast";
    Results<String, String, IOException> results = linesOf(text.getBytes(Charset.forName(charset)));
    assertThat(results.toList()).containsExactly("é", "", longLine, "last");
    assertThat(results.toList()).hasSize(4);
  }

  @Test
  void aFinalLineEndAddsNoLine() throws Exception {
    assertThat(linesOf(new byte[0]).toList()).isEmpty();
    assertThat(linesOf(new byte[] {'a', '\n'}).toList()).containsExactly("a");
  }

  @Test
  void aLineThatCannotBeDecodedIsNamedAfterTheLinesBeforeIt() throws Exception {
    List<String> seen = new ArrayList<>();
    Results<String, String, IOException> results = linesOf("a\nb\ncafé\n".getBytes(ISO_8859_1));
    assertThatThrownBy(() -> results.forEach(seen::add))
        .isInstanceOf(IOException.class)
        .hasMessageContainingAll("line 3", "UTF-8");
    assertThat(seen).containsExactly("a", "b");
  }

  @Test
  void aMissingFileIsThrownByTheTerminalCall() {
    var results = jobs.map(Inputs.lines(folder.resolve("missing")), line -> line);
    assertThatThrownBy(results::toList).isInstanceOf(NoSuchFileException.class);
  }

  @Test
  void chunksAreFullButForTheLastHoweverTheStreamIsRead() throws Exception {
    InputStream pieces =
        new SequenceInputStream(
            new ByteArrayInputStream(new byte[3]), new ByteArrayInputStream(new byte[7]));
    assertThat(jobs.map(Inputs.chunks(pieces, 4), chunk -> chunk.length).toList())
        .containsExactly(4, 4, 2);
    InputStream exact = new ByteArrayInputStream(new byte[4]);
    assertThat(jobs.map(Inputs.chunks(exact, 4), chunk -> chunk.length).toList())
        .containsExactly(4);
    assertThatThrownBy(() -> Inputs.chunks(exact, 0)).hasMessageContainingAll("size", "0");
  }
}
