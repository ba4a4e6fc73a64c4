package dev.inturn.examples;

import dev.inturn.Jobs;
import java.io.IOException;
import java.time.Duration;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Downloads pages, splits them into records and uploads those in batches, each at its own limit.
 */
public final class Pipeline {
  private Pipeline() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    try (Site source = new Site(name -> name + "a " + name + "b " + name + "c");
        Site target = new Site(records -> records.replaceAll("(\\w+)", "stored:$1"))) {
      Stream<String> names = IntStream.range(0, 100).mapToObj(String::valueOf);

      var pages = Jobs.atMost(32).map(names, source::get);
      var records = Jobs.perCore().flatMap(pages, page -> Stream.of(page.split(" ")));
      Jobs.atMost(4)
          .mapBatches(records, 50, Duration.ofMillis(200), target::getAll)
          .forEach(System.out::println);
    }
  }
}
