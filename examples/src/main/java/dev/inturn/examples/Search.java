package dev.inturn.examples;

import dev.inturn.Jobs;
import dev.inturn.Limiter;
import java.io.IOException;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Queries of a few pages each. They overlap, and all their pages share one limit of ten. */
public final class Search {
  private Search() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    Jobs pages = Jobs.unlimited().limiter(Limiter.of(10));
    Stream<String> queries = IntStream.range(0, 20).mapToObj(i -> "q" + i);
    try (Site site = new Site(name -> "hits of " + name)) {
      Jobs.atMost(10)
          .map(
              queries,
              query -> pages.map(List.of(1, 2, 3), n -> site.get(query + "/" + n)).toList())
          .forEach(System.out::println);
    }
  }
}
