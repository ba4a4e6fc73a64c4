package dev.inturn;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.io.OutputGroup;
import dev.inturn.io.Tag;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
final class SpillTest {
  private static final String BLOCK = "0123456789abcde\n".repeat(1 << 12);

  @TempDir Path directory;

  /** Prints 16 blocks behind a head that waits until the writer has finished or is paused. */
  static void printBehindAHead(OutputGroup.Builder builder, Action<IOException> then)
      throws Exception {
    Gate head = new Gate();
    CompletableFuture<Thread> writer = new CompletableFuture<>();
    try (OutputGroup<RuntimeException> group = builder.memoryBudget(1000).open()) {
      group.add((out, err) -> head.pass());
      group.add(
          (out, err) -> {
            writer.complete(Thread.currentThread());
            for (int i = 0; i < 16; i++) {
              out.print(BLOCK);
            }
          });
      List<Thread.State> resting = List.of(Thread.State.WAITING, Thread.State.TERMINATED);
      Audit.until(() -> resting.contains(writer.join().getState()));
      then.run();
      head.open();
      group.join();
    }
  }

  /** The other process of the tests that need one. */
  public static void main(String[] args) throws Exception {
    printBehindAHead(
        OutputGroup.builder(Jobs.atMost(2)).spillTo(Path.of(args[0])),
        () -> {
          System.err.print('!');
          System.in.readAllBytes();
        });
  }

  private Process child(String limit) throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    String classes = System.getProperty("java.class.path");
    String script = "ulimit -f " + limit + "; exec \"$0\" -XX:-UsePerfData -cp \"$@\"";
    String main = SpillTest.class.getName();
    return new ProcessBuilder("sh", "-c", script, java, classes, main, directory.toString())
        .start();
  }

  private List<Path> openFiles(long pid) throws IOException {
    List<Path> found = new ArrayList<>();
    try (Stream<Path> all = Files.list(Path.of("/proc/" + pid + "/fd"))) {
      for (Path descriptor : all.toList()) {
        try {
          if (Files.readSymbolicLink(descriptor).startsWith(directory)) {
            found.add(descriptor);
          }
        } catch (IOException closedMeanwhile) {
          // The listing's own descriptor, for one.
        }
      }
    }
    return found;
  }

  private static void awaitHeld(Process child) throws IOException {
    for (int next = 0; next != '!'; next = child.getErrorStream().read()) {
      assertThat(next).as("the child's stderr has ended").isNotNegative();
    }
  }

  @Test
  @org.junit.jupiter.api.Tag("slow")
  void aKilledProcessLeavesNoFile() throws Exception {
    Process child = child("unlimited");
    try {
      awaitHeld(child);
      assertThat(openFiles(child.pid())).hasSize(1);
    } finally {
      child.destroyForcibly().waitFor();
    }
    assertThat(directory).isEmptyDirectory();
  }

  @Test
  @org.junit.jupiter.api.Tag("slow")
  void aFileThatCannotGrowIsAPause() throws Exception {
    Process child = child("300");
    try {
      awaitHeld(child);
      assertThat(Files.size(openFiles(child.pid()).get(0))).isBetween(1L, 400_000L);
      child.getOutputStream().close();
      assertThat(new String(child.getInputStream().readAllBytes(), UTF_8))
          .isEqualTo(BLOCK.repeat(16));
      assertThat(child.waitFor()).isZero();
    } finally {
      child.destroyForcibly();
    }
  }

  @Test
  void aDirectoryInWhichNoFileCanBeMadeIsAPause() throws Exception {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    Path gone = Files.createDirectory(directory.resolve("gone"));
    OutputGroup.Builder builder = OutputGroup.builder(Jobs.atMost(2)).stdout(printed).spillTo(gone);
    Files.delete(gone);
    printBehindAHead(builder, () -> assertThat(printed.size()).isZero());
    assertThat(printed.toString(UTF_8)).isEqualTo(BLOCK.repeat(16));
  }

  @Test
  void oneFileServesAllJobsAndItsSpaceIsReused() throws Exception {
    long self = ProcessHandle.current().pid();
    Semaphore turns = new Semaphore(0);
    Semaphore printed = new Semaphore(0);
    OutputGroup.Builder builder =
        OutputGroup.builder(Jobs.atMost(1).window(5)).stdout(OutputStream.nullOutputStream());
    try (OutputGroup<RuntimeException> group = builder.memoryBudget(0).spillTo(directory).open()) {
      for (int i = 0; i < 100; i++) {
        if (i >= 5) {
          turns.release();
        }
        group.add(
            Tag.NONE,
            (out, err) -> {
              out.print(BLOCK);
              printed.release();
            },
            turns::acquire);
        printed.acquire();
      }
      assertThat(openFiles(self)).hasSize(1);
      assertThat(Files.size(openFiles(self).get(0))).isBetween(1L, 7L * BLOCK.length());
      turns.release(5);
      group.join();
      assertThat(openFiles(self)).isEmpty();
    }
  }

  @Test
  void spilledWritesOfEverySizeComeBackIntact() throws Exception {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    byte[] bytes = new byte[600_000];
    new Random(1).nextBytes(bytes);
    OutputGroup.Builder builder =
        OutputGroup.builder(Jobs.atMost(1)).stdout(printed).stderr(printed).wholeJobs();
    try (OutputGroup<RuntimeException> group =
        builder.memoryBudget(20_000).spillTo(directory).open()) {
      group.add(
          (out, err) -> {
            for (int at = 0, size = 1; at < bytes.length; at += size, size = size * 7 % 99_991) {
              (size % 2 == 0 ? out : err).write(bytes, at, Math.min(size, bytes.length - at));
            }
            assertThat(printed.size()).isZero();
          });
      group.join();
    }
    assertThat(printed.toByteArray()).isEqualTo(bytes);
  }
}
