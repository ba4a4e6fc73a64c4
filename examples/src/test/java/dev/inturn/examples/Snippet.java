package dev.inturn.examples;

import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.tools.Diagnostic;
import javax.tools.DiagnosticCollector;
import javax.tools.JavaFileObject;
import javax.tools.SimpleJavaFileObject;
import javax.tools.ToolProvider;

/**
 * A fenced {@code java} block of a page, as a source file. It is compiled for Java 17, unless its
 * fence says {@code release=25}.
 *
 * <p>A block is a whole public class, or the body of a method that may throw. It sees the members
 * of {@link SnippetScope}, the {@link #PACKAGES} and whatever it imports itself. Code of other
 * libraries goes in a block with another label.
 */
final class Snippet extends SimpleJavaFileObject {
  static final Path ROOT = Path.of("..");

  private static final String PACKAGES =
      """
      dev.inturn dev.inturn.io dev.inturn.hazelcast dev.inturn.micrometer com.hazelcast.client \
      com.hazelcast.config com.hazelcast.core dev.inturn.kafka org.apache.kafka.clients.producer \
      org.apache.kafka.common.serialization java.math \
      java.io java.net java.nio.file java.time java.util java.util.concurrent \
      java.util.function java.util.stream\
      """;

  private static final Pattern BLOCK =
      Pattern.compile("(?ims)^[ \\t]*(`{3,}|~{3,}) *java\\b([^\\n]*)\\n(.*?)(?:^[ \\t]*\\1|\\z)");
  private static final Pattern IMPORT = Pattern.compile("(?m)^[ \\t]*import [^;]+;");

  private static final Pattern PROGRAM = Pattern.compile("(?m)^public class (\\w+)");

  /** The heading above it. */
  final String heading;

  /** Null for a whole class. */
  final String className;

  private final String page;
  private final String code;
  private final String release;

  /** Each line of the snippet keeps the number that it has in the page. */
  private Snippet(String page, String textBefore, MatchResult block, String name, boolean whole) {
    super(URI.create("snippet:/" + name + ".java"), JavaFileObject.Kind.SOURCE);
    this.page = page;
    heading =
        textBefore
            .lines()
            .filter(line -> line.startsWith("#"))
            .reduce("", (one, next) -> next)
            .replaceAll("^#+ ", "");
    className = whole ? null : "dev.inturn.examples." + name;
    release = block.group(2).contains("release=25") ? "25" : "17";
    String snippet = block.group(3);
    String linesBefore = "\n".repeat((int) textBefore.lines().count());
    code =
        whole
            ? linesBefore + snippet
            : "package dev.inturn.examples;"
                + Stream.of(PACKAGES.split(" ")).map(p -> "import " + p + ".*;").collect(joining())
                + IMPORT.matcher(snippet).results().map(line -> line.group()).collect(joining())
                + ("public class " + name + " extends SnippetScope {")
                + "public void run() throws Exception {"
                + linesBefore
                + IMPORT.matcher(snippet).replaceAll("")
                + "}}";
  }

  static List<Snippet> of(String page) throws IOException {
    return of(page, Files.readString(ROOT.resolve(page)));
  }

  static List<Snippet> of(String page, String text) {
    List<Snippet> snippets = new ArrayList<>();
    for (MatchResult block : BLOCK.matcher(text).results().toList()) {
      Matcher program = PROGRAM.matcher(block.group(3));
      boolean whole = program.find();
      String name =
          whole ? program.group(1) : "Snippet_" + page.replaceAll("\\W", "_") + block.start();
      snippets.add(new Snippet(page, text.substring(0, block.start(3)), block, name, whole));
    }
    return snippets;
  }

  @Override
  public String getName() {
    return page;
  }

  @Override
  public CharSequence getCharContent(boolean ignoreEncodingErrors) {
    return code;
  }

  /** Compiles them into the folder, and returns the errors. */
  static List<String> compile(List<Snippet> snippets, Path classes) {
    DiagnosticCollector<JavaFileObject> diagnostics = new DiagnosticCollector<>();
    snippets.stream()
        .collect(Collectors.groupingBy(snippet -> snippet.release))
        .forEach(
            (release, sources) -> {
              List<String> options =
                  List.of("--release", release, "-proc:none", "-d", classes.toString());
              ToolProvider.getSystemJavaCompiler()
                  .getTask(null, null, diagnostics, options, null, sources)
                  .call();
            });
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
