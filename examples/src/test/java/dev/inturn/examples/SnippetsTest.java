package dev.inturn.examples;

import static dev.inturn.examples.Snippet.ROOT;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Compiles every {@link Snippet} of the README and the manual, and runs the first programs. */
final class SnippetsTest {
  @TempDir Path classes;

  @Test
  void theManualsSnippetsCompile() throws IOException {
    List<Path> pages = new ArrayList<>(List.of(ROOT.resolve("README.md")));
    try (Stream<Path> docs = Files.walk(ROOT.resolve("docs"))) {
      docs.filter(file -> file.toString().endsWith(".md")).sorted().forEach(pages::add);
    }
    List<Snippet> snippets = new ArrayList<>();
    for (Path page : pages) {
      snippets.addAll(Snippet.of(ROOT.relativize(page).toString()));
    }
    assertThat(snippets).isNotEmpty();
    assertThat(Snippet.compile(snippets, classes))
        .as("errors; a free name belongs in SnippetScope")
        .isEmpty();
  }

  @Test
  void theFirstExamplesPrintWhatThePagesSay() throws Exception {
    String guide = Files.readString(ROOT.resolve("docs/guide.md"));
    assertThat(run(firstBlock(guide, "java"))).isEqualTo(firstBlock(guide, "text"));
    String readme = Files.readString(ROOT.resolve("README.md"));
    String program =
        "import dev.inturn.*; import java.util.*; class Main { public static void main(String[] args) throws Exception {"
            + firstBlock(readme, "java")
            + "}}";
    assertThat(run(program)).isEqualTo(firstBlock(readme, "text").repeat(2));
  }

  private static String firstBlock(String page, String label) {
    int start = page.indexOf("```" + label + "\n") + label.length() + 4;
    return page.substring(start, page.indexOf("```", start));
  }

  private String run(String program) throws Exception {
    Path source = Files.writeString(classes.resolve("Program.java"), program);
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process process =
        new ProcessBuilder(java, "-cp", System.getProperty("java.class.path"), source.toString())
            .redirectErrorStream(true)
            .start();
    return new String(process.getInputStream().readAllBytes(), UTF_8);
  }

  @Test
  void aBrokenSnippetIsReportedAtItsLineOfThePage() {
    String page =
        """
        # Title
        ```java
        import java.util.zip.CRC32;
        new CRC32();
        Jobs.atMost("two");
        ```
        """;
    assertThat(Snippet.compile(Snippet.of("page.md", page), classes))
        .singleElement()
        .asString()
        .startsWith("page.md:5: incompatible types");
  }
}
