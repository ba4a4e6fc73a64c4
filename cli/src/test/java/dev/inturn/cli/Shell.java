package dev.inturn.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Runs bash scripts in an empty directory, with the real launcher on the path, and fails a test
 * that leaves a process behind. Text is a char per byte. Scripts and jobs force their schedule with
 * {@code await FILE}.
 */
public final class Shell implements BeforeEachCallback, AfterEachCallback {
  static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

  private static final Path CACHE = ROOT.resolve("cli/target/test-cache");

  private static final String PRELUDE =
      """
      set -o pipefail
      await() { until [ -e "$1" ]; do sleep 0.01; done; }
      await_text() { until grep -qs -- "$1" "$2"; do sleep 0.01; done; }
      await_lines() { until [ "$(grep -sc '' "$2")" -ge $1 ] 2>/dev/null; do sleep 0.01; done; }
      export -f await await_text await_lines
      """;

  record Result(String out, String err, int status) {
    /** Returns the output of a script that succeeded without a word on stderr. */
    String clean() {
      assertThat(this).isEqualTo(new Result(out, "", 0));
      return out;
    }

    void isOneLine(int expectedStatus, String... words) {
      assertThat(err).startsWith("inturn: ").hasLineCount(1).contains(words);
      assertThat(status).as(err).isEqualTo(expectedStatus);
    }
  }

  /** Guarded by the class. */
  private static boolean hasCache;

  private Path home;
  Path directory;

  static boolean isRoot() {
    return System.getProperty("user.name").equals("root");
  }

  /** Skips the test if a program is missing, or fails it under {@code .ci/run}. */
  public static void require(String... programs) {
    for (String program : programs) {
      assumeTrue(
          has(program) || System.getenv("INTURN_ALL_TESTS") != null, program + " is missing");
      assertThat(has(program)).as("this test needs " + program).isTrue();
    }
  }

  private static boolean has(String program) {
    return Stream.of(System.getenv("PATH").split(":", -1))
        .anyMatch(place -> Files.isExecutable(Path.of(place).resolve(program)));
  }

  @Override
  public void beforeEach(ExtensionContext context) throws IOException, InterruptedException {
    assumeTrue(Files.exists(Path.of("/proc/self/environ")), "these tests need Linux");
    home = Files.createTempDirectory("inturn-test");
    directory = Files.createDirectory(home.resolve("work"));
    // GNU parallel takes seconds to find its longest line, and keeps the answer in this directory.
    Files.createSymbolicLink(
        home.resolve("tmp"), Files.createDirectories(CACHE.resolve("parallel")));
    synchronized (Shell.class) {
      if (!hasCache) {
        hasCache = true;
        run("inturn true ::: 'makes the start-up cache, for all tests'").clean();
        if (has("parallel")) {
          run("parallel --will-cite true ::: 'fills its cache'").clean();
        }
      }
    }
  }

  Result run(String script) throws IOException, InterruptedException {
    Path file = Files.writeString(home.resolve("script"), PRELUDE + script, ISO_8859_1);
    ProcessBuilder builder =
        new ProcessBuilder("env", "--default-signal", "bash", file.toString())
            .directory(directory.toFile())
            .redirectInput(new File("/dev/null"))
            .redirectOutput(home.resolve("out").toFile())
            .redirectError(home.resolve("err").toFile());
    Map<String, String> variables = builder.environment();
    variables.put("PATH", ROOT.resolve("bin") + ":" + variables.get("PATH"));
    variables.put("VERSION", System.getProperty("inturn.version"));
    variables.put("ROOT", ROOT.toString());
    variables.put("XDG_CACHE_HOME", CACHE.toString());
    variables.put("PARALLEL_HOME", home.toString());
    variables.put("TEST_HOME", home.toString());
    Process process = builder.start();
    boolean ended = process.waitFor(Long.getLong("inturn.patience", 90), TimeUnit.SECONDS);
    Result result = new Result(read("../out"), read("../err"), ended ? process.exitValue() : -1);
    assertThat(ended).as("the script hangs: %s", result).isTrue();
    return result;
  }

  Result run(String spawn, String script) throws IOException, InterruptedException {
    return run("export INTURN_SPAWN=" + spawn + "\n" + script);
  }

  void write(String name, String bytes) throws IOException {
    Files.writeString(directory.resolve(name), bytes, ISO_8859_1);
  }

  String read(String name) throws IOException {
    return Files.readString(directory.resolve(name), ISO_8859_1);
  }

  /** The live processes that inherited this test's variable. */
  private List<ProcessHandle> survivors() {
    return ProcessHandle.allProcesses()
        .filter(
            process -> {
              try {
                Path variables = Path.of("/proc/" + process.pid() + "/environ");
                return Files.readString(variables, ISO_8859_1).contains("TEST_HOME=" + home + "\0");
              } catch (IOException _) {
                return false;
              }
            })
        .toList();
  }

  @Override
  public void afterEach(ExtensionContext context) throws IOException, InterruptedException {
    if (home == null) {
      return;
    }
    // A process that has been sent KILL needs a moment to go.
    for (int i = 0; i < 100 && !survivors().isEmpty(); i++) {
      Thread.sleep(10);
    }
    List<String> left = survivors().stream().map(p -> p.info().toString()).toList();
    survivors().forEach(ProcessHandle::destroyForcibly);
    new ProcessBuilder("rm", "-rf", home.toString()).start().waitFor();
    assertThat(left).as("processes left behind").isEmpty();
  }
}
