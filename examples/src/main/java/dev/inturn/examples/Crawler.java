package dev.inturn.examples;

import dev.inturn.Jobs;
import dev.inturn.TaskGroup;
import java.io.IOException;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** A crawler whose tasks add tasks. Page n links to pages 2n and 2n + 1, modulo 50. */
public final class Crawler {
  private final Set<String> seen = ConcurrentHashMap.newKeySet();
  private final Site site;
  private final TaskGroup<IOException> group;

  private Crawler(Site site, TaskGroup<IOException> group) {
    this.site = site;
    this.group = group;
  }

  private void visit(String page) throws IOException, InterruptedException {
    if (seen.add(page)) {
      group.fork(
          () -> {
            for (String link : site.get(page).lines().toList()) {
              visit(link);
            }
          });
    }
  }

  private static String links(String page) {
    int twice = 2 * Integer.parseInt(page);
    return twice % 50 + "\n" + (twice + 1) % 50;
  }

  public static void main(String[] args) throws IOException, InterruptedException {
    try (Site site = new Site(Crawler::links);
        TaskGroup<IOException> group = Jobs.atMost(8).group()) {
      Crawler crawler = new Crawler(site, group);
      crawler.visit("0");
      group.join();
      System.out.println(crawler.seen.size() + " pages");
    }
  }
}
