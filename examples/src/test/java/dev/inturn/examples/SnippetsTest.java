package dev.inturn.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Compiles every fenced {@code java} block of the README and the pages under docs/, for Java 17.
 *
 * <p>A block is a whole public class, or the body of a method that may throw. It sees the members
 * of {@link SnippetScope}, the {@link #PACKAGES} and whatever it imports itself. Code of other
 * libraries goes in a block with another label.
 */
final class SnippetsTest {
  private static final Path ROOT = Path.of("..");

  private static final String PACKAGES =
      """
      dev.inturn dev.inturn.io dev.inturn.hazelcast dev.inturn.micrometer com.hazelcast.client \
      com.hazelcast.config com.hazelcast.core java.math \
      java.io java.net java.nio.file java.time java.util java.util.concurrent \
      java.util.function java.util.stream\
      """;

  private static final Pattern BLOCK =
      Pattern.compile("(?ims)^[ \\t]*(`{3,}|~{3,}) *java\\b[^\\n]*\\n(.*?)(?:^[ \\t]*\\1|\\z)");
  private static final Pattern IMPORT = Pattern.compile("(?m)^[ \\t]*import [^;]+;");

  private static final Pattern PROGRAM = Pattern.compile("(?m)^public class (\\w+)");

  @TempDir Path classes;

  @Test
  void theManualsSnippetsCompile() throws IOException {
    List<Path> pages = new ArrayList<>(List.of(ROOT.resolve("README.md")));
    try (Stream<Path> docs = Files.walk(ROOT.resolve("docs"))) {
      docs.filter(file -> file.toString().endsWith(".md")).sorted().forEach(pages::add);
    }
    List<JavaFileObject> snippets = new ArrayList<>();
    for (Path page : pages) {
      snippets.addAll(snippetsOf(ROOT.relativize(page).toString(), Files.readString(page)));
    }
    assertThat(snippets).isNotEmpty();
    assertThat(errorsIn(snippets)).as("errors; a free name belongs in SnippetScope").isEmpty();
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
    assertThat(errorsIn(snippetsOf("page.md", page)))
        .singleElement()
        .asString()
        .startsWith("page.md:5: incompatible types");
  }

  private static List<JavaFileObject> snippetsOf(String page, String text) {
    return BLOCK
        .matcher(text)
        .results()
        .map(block -> source(page, text.substring(0, block.start(2)), block.group(2)))
        .toList();
  }

  /** Each line of the snippet keeps the number that it has in the page. */
  private static JavaFileObject source(String page, String textBefore, String snippet) {
    int linesBefore = (int) textBefore.lines().count();
    Matcher program = PROGRAM.matcher(snippet);
    boolean whole = program.find();
    String name = whole ? program.group(1) : "Snippet_" + page.replaceAll("\\W", "_") + linesBefore;
    String code =
        whole
            ? "\n".repeat(linesBefore) + snippet
            : "package dev.inturn.examples;"
                + Stream.of(PACKAGES.split(" ")).map(p -> "import " + p + ".*;").collect(joining())
                + IMPORT.matcher(snippet).results().map(line -> line.group()).collect(joining())
                + ("abstract class "
                    + name
                    + " extends SnippetScope { void run() throws Exception {")
                + "\n".repeat(linesBefore)
                + IMPORT.matcher(snippet).replaceAll("")
                + "}}";
    return new SimpleJavaFileObject(
        URI.create("snippet:/" + name + ".java"), JavaFileObject.Kind.SOURCE) {
      @Override
      public String getName() {
        return page;
      }

      @Override
      public CharSequence getCharContent(boolean ignoreEncodingErrors) {
        return code;
      }
    };
  }

  private List<String> errorsIn(List<JavaFileObject> snippets) {
    DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
    List<String> options = List.of("--release", "17", "-proc:none", "-d", classes.toString());
    ToolProvider.getSystemJavaCompiler()
        .getTask(null, null, diagnostics, options, null, snippets)
        .call();
    return diagnostics.getDiagnostics().stream()
        .filter(found -> found.getKind() == Diagnostic.Kind.ERROR)
        .map(
            error ->
                "%s:%d: %s"
                    .formatted(
                        error.getSource() == null ? "javac" : error.getSource().getName(),
                        error.getLineNumber(),
                        error.getMessage(Locale.ROOT)))
        .toList();
  }
}
