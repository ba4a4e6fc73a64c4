package dev.inturn.examples;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(120)
final class LongJobsTest {
  private static final int PROMPTS = 600;

  @TempDir Path folder;

  private Process startBulkJob(ModelServer server) throws IOException {
    return new ProcessBuilder(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            BulkJob.class.getName(),
            folder.toString(),
            server.address().toString())
        .redirectErrorStream(true)
        .redirectOutput(folder.resolve("printed").toFile())
        .start();
  }

  @Test
  void theBulkJobPaysForNoCallTwiceAcrossAStop() throws Exception {
    BulkJob.writeSample(folder.resolve("prompts.jsonl"), PROMPTS);
    try (ModelServer server = new ModelServer()) {
      Process first = startBulkJob(server);
      while (server.billed() < 50 && first.isAlive()) {
        LockSupport.parkNanos(1_000_000);
      }
      first.destroy();
      first.waitFor();
      assertThat(folder.resolve("printed"))
          .content()
          .contains("Stopped after " + server.billed() + " answers");
      assertThat(startBulkJob(server).waitFor()).isZero();
      assertThat(server.billed()).isEqualTo(PROMPTS);
    }
    assertThat(Files.readAllLines(folder.resolve("answers.jsonl")))
        .isEqualTo(
            IntStream.range(0, PROMPTS)
                .mapToObj(
                    i ->
                        "{\"id\":\"p%d\",\"text\":\"%s\"}"
                            .formatted(
                                i, ("say " + i + " again".repeat(i % 40)).toUpperCase(Locale.ROOT)))
                .toList());
  }

  /** The pages of the last level wait until every site has two requests under way. */
  @Test
  void theCrawlerKeepsEverySiteBusyAndWithinItsLimit() throws Exception {
    CountDownLatch allBusy = new CountDownLatch(2 * PoliteCrawler.SITES);
    Map<String, AtomicInteger> underWay = new ConcurrentHashMap<>();
    PoliteCrawler crawler =
        new PoliteCrawler(
            page -> {
              AtomicInteger atSite =
                  underWay.computeIfAbsent(page.getAuthority(), _ -> new AtomicInteger());
              assertThat(atSite.incrementAndGet()).isLessThanOrEqualTo(2);
              String name = page.getPath().substring(1);
              if (Integer.parseInt(name) >= 13) {
                allBusy.countDown();
                allBusy.await();
              }
              atSite.decrementAndGet();
              return PoliteCrawler.links(name);
            });
    List<URI> starts =
        IntStream.range(0, PoliteCrawler.SITES)
            .mapToObj(site -> URI.create("mock://site" + site + "/0"))
            .toList();
    assertThat(crawler.crawl(starts))
        .hasSize(PoliteCrawler.SITES * PoliteCrawler.PAGES_PER_SITE)
        .startsWith(starts.toArray(URI[]::new));
  }
}
