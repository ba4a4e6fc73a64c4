package dev.inturn.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.inturn.Sink;
import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
final class ExamplesTest {
  private static List<String> printedBy(Sink<String[], Exception> main, String... args)
      throws Exception {
    ByteArrayOutputStream printed = new ByteArrayOutputStream();
    PrintStream original = System.out;
    System.setOut(new PrintStream(printed, true, UTF_8));
    try {
      main.accept(args);
    } finally {
      System.setOut(original);
    }
    return printed.toString(UTF_8).lines().toList();
  }

  private static List<String> lines(int count, IntFunction<String> line) {
    return IntStream.range(0, count).mapToObj(line).toList();
  }

  @Test
  void thePoliteCrawlerFindsEveryPage() throws Exception {
    assertThat(printedBy(PoliteCrawler::main)).containsExactly("320 pages");
  }

  @Test
  void thePipelineStoresEveryRecordInOrder() throws Exception {
    assertThat(printedBy(Pipeline::main))
        .isEqualTo(lines(300, i -> "stored:" + i / 3 + "abc".charAt(i % 3)));
  }

  @Test
  void checksumsEqualThoseOfSha256sum(@TempDir Path root) throws Exception {
    assumeTrue(Files.isExecutable(Path.of("/usr/bin/sha256sum")));
    Files.createDirectory(root.resolve("d"));
    List<String> command = new ArrayList<>(List.of("/usr/bin/sha256sum"));
    for (String name : List.of("a b", "back\\slash", "d/inner", "new\nline")) {
      command.add(Files.writeString(root.resolve(name), name.repeat(50_000)).toString());
    }
    byte[] serial = new ProcessBuilder(command).start().getInputStream().readAllBytes();
    assertThat(printedBy(Checksums::main, root.toString()))
        .hasSize(4)
        .isEqualTo(new String(serial, UTF_8).lines().toList());
  }

  @Test
  void grep(@TempDir Path root) throws Exception {
    List<String> args = new ArrayList<>(List.of("7$"));
    List<String> expected = new ArrayList<>();
    for (int count = 20_000; count > 0; count /= 3) {
      List<String> lines = lines(count, i -> "é" + i);
      Path file = Files.write(root.resolve("f" + count), lines);
      args.add(file.toString());
      lines.stream().filter(s -> s.endsWith("7")).forEach(s -> expected.add(file + ":" + s));
    }
    assertThat(printedBy(Grep::main, args.toArray(String[]::new))).isEqualTo(expected);
  }

  @Test
  void download() throws Exception {
    assertThat(printedBy(Download::main))
        .containsExactly("200000 lines in order", "20 parts", "21 requests");
  }

  @Test
  void mailbox() throws Exception {
    assertThat(printedBy(Mailbox::main))
        .containsExactly("100 -> 100", "-70 -> 30", "-70 refused", "50 -> 80", "-70 -> 10");
  }

  @Test
  void fetch() throws Exception {
    assertThat(printedBy(Fetch::main)).isEqualTo(lines(40, i -> "page " + i));
  }

  @Test
  void search() throws Exception {
    assertThat(printedBy(Search::main))
        .isEqualTo(
            lines(20, i -> "[hits of q#/1, hits of q#/2, hits of q#/3]".replace("#", "" + i)));
  }

  @Test
  void crawler() throws Exception {
    assertThat(printedBy(Crawler::main)).containsExactly("50 pages");
  }

  @Test
  void kafkaShipsEachOrderOnceAcrossAStop() throws Exception {
    assertThat(printedBy(KafkaOrders::main)).isEqualTo(lines(60, i -> "shipped order " + i));
  }

  @Test
  void keyedConsumer() throws Exception {
    assertThat(printedBy(KeyedConsumer::main))
        .isEqualTo(lines(30, i -> "commit " + i + " at version " + (i / 5 + 1)));
  }
}
