package dev.inturn.examples;

import dev.inturn.Jobs;
import dev.inturn.Retry;
import java.io.IOException;
import java.time.Duration;
import java.util.stream.IntStream;

/** Fetches pages sixteen at a time, with a time-out and retries, and prints them in order. */
public final class Fetch {
  private Fetch() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    try (Site site = new Site(name -> "page " + name)) {
      Jobs.atMost(16)
          .timeout(Duration.ofSeconds(10))
          .retry(Retry.attempts(3).backoff(Duration.ofMillis(100), Duration.ofSeconds(1)))
          .map(IntStream.range(0, 40).mapToObj(String::valueOf), site::get)
          .forEach(System.out::println);
    }
  }
}
