package dev.inturn.examples;

import dev.inturn.Jobs;
import java.io.IOException;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Applies each account's events one at a time, accounts side by side, and commits in order. */
public final class KeyedConsumer {
  private record Event(int offset, String account) {}

  private KeyedConsumer() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    Map<String, Integer> versions = new ConcurrentHashMap<>();
    Stream<Event> events = IntStream.range(0, 30).mapToObj(i -> new Event(i, "account" + i % 5));
    try (Site store = new Site(account -> "version " + versions.merge(account, 1, Integer::sum))) {
      Jobs.atMost(8)
          .map(events, (Event event) -> event.offset() + " at " + store.get(event.account()))
          .serialBy(Event::account)
          .forEach(done -> System.out.println("commit " + done));
    }
  }
}
