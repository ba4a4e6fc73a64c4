package dev.inturn.examples;

import static java.time.Duration.ofSeconds;
import static java.util.Objects.requireNonNull;

import dev.inturn.Job;
import dev.inturn.Jobs;
import dev.inturn.Limiter;
import java.io.IOException;
import java.net.URI;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Crawls eight sites, level by level. Each site gets at most two requests at once and twenty a
 * second, and a site that is at its limit holds up no other.
 */
public final class PoliteCrawler {
  static final int SITES = 8;
  static final int PAGES_PER_SITE = 40;

  private final Map<String, Limiter> connections = new ConcurrentHashMap<>();
  private final Map<String, Limiter> rates = new ConcurrentHashMap<>();
  private final Job<URI, String, IOException> fetch;

  PoliteCrawler(Job<URI, String, IOException> fetch) {
    this.fetch = fetch;
  }

  /** Returns every page that can be reached, in the order in which a serial crawler finds them. */
  Set<URI> crawl(List<URI> starts) throws IOException, InterruptedException {
    Set<URI> found = new LinkedHashSet<>(starts);
    for (List<URI> level = starts; !level.isEmpty(); ) {
      List<URI> next = new ArrayList<>();
      Jobs.atMost(64)
          .flatMap(level, (URI page) -> fetch.apply(page).lines().map(page::resolve))
          .limiterBy(page -> connections.computeIfAbsent(page.getAuthority(), _ -> Limiter.of(2)))
          .limiterBy(
              page ->
                  rates.computeIfAbsent(page.getAuthority(), _ -> Limiter.rate(20, ofSeconds(1))))
          .forEach(
              link -> {
                if (found.add(link)) {
                  next.add(link);
                }
              });
      level = next;
    }
    return found;
  }

  /** Page n links to the pages from 3n + 1 to 3n + 3 of its site. */
  static String links(String page) {
    int first = 3 * Integer.parseInt(page) + 1;
    return IntStream.range(first, Math.min(first + 3, PAGES_PER_SITE))
        .mapToObj(link -> link + "\n")
        .collect(Collectors.joining());
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    Map<URI, Site> sites = new LinkedHashMap<>();
    try {
      while (sites.size() < SITES) {
        Site site = new Site(PoliteCrawler::links);
        sites.put(site.addressOf("0"), site);
      }
      PoliteCrawler crawler =
          new PoliteCrawler(
              page ->
                  requireNonNull(sites.get(page.resolve("0"))).get(page.getPath().substring(1)));
      System.out.println(crawler.crawl(List.copyOf(sites.keySet())).size() + " pages");
    } finally {
      sites.values().forEach(Site::close);
    }
  }
}
