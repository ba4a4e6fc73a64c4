package dev.inturn.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inturn.Jobs;
import dev.inturn.Retry;
import dev.inturn.io.OrderedBytes;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/** Downloads a file in ranges, four at a time, and reads its lines while parts still arrive. */
public final class Download {
  private static final int PART = 64 << 10;

  private Download() {}

  public static void main(String[] args) throws IOException, InterruptedException {
    byte[] numbers =
        IntStream.range(0, 200_000)
            .mapToObj(i -> i + "\n")
            .collect(Collectors.joining())
            .getBytes(UTF_8);
    OrderedBytes file = OrderedBytes.withBudget(4 * PART);
    try (RangeServer server = new RangeServer(numbers, 3 * PART)) {
      Thread downloader =
          Thread.ofVirtual().start(() -> download(server.uri(), numbers.length, file));
      try (BufferedReader in =
          new BufferedReader(new InputStreamReader(file.inputStream(), UTF_8))) {
        long count = 0;
        for (String line = in.readLine(); line != null; line = in.readLine()) {
          if (Long.parseLong(line) != count++) {
            throw new IOException("out of order: " + line);
          }
        }
        System.out.println(count + " lines in order");
      } finally {
        downloader.join();
      }
      System.out.println(Math.ceilDiv(numbers.length, PART) + " parts");
      System.out.println(server.requests() + " requests");
    }
  }

  private static void download(URI uri, long size, OrderedBytes file) {
    try (HttpClient client = HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build()) {
      Jobs.atMost(4)
          .retry(Retry.attempts(3).backoff(Duration.ofMillis(20), Duration.ofSeconds(1)))
          .forEach(
              LongStream.iterate(0, at -> at < size, at -> at + PART).boxed().toList(),
              start -> fetch(client, uri, start, Math.min(start + PART, size), file));
      file.finish(size);
    } catch (IOException | InterruptedException | RuntimeException e) {
      file.fail(e);
    }
  }

  /** A retry writes the start of its part again, which does no harm. */
  private static void fetch(HttpClient client, URI uri, long start, long end, OrderedBytes file)
      throws IOException, InterruptedException {
    HttpRequest request =
        HttpRequest.newBuilder(uri).header("Range", "bytes=" + start + "-" + (end - 1)).build();
    HttpResponse<InputStream> response =
        client.send(request, HttpResponse.BodyHandlers.ofInputStream());
    try (InputStream body = response.body()) {
      if (response.statusCode() != 206) {
        throw new IOException("status " + response.statusCode());
      }
      byte[] buffer = new byte[8192];
      long at = start;
      for (int count = body.read(buffer); count >= 0; count = body.read(buffer)) {
        file.writeAt(at, buffer, 0, count);
        at += count;
      }
    }
  }
}
