package dev.inturn.examples;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;
import java.util.function.UnaryOperator;

/** A loopback HTTP server that answers after a random delay, and a client for it. */
final class Site implements AutoCloseable {
  private final HttpServer server;
  private final HttpClient client =
      HttpClient.newBuilder().proxy(HttpClient.Builder.NO_PROXY).build();

  /** Serves {@code pages.apply(name)} at each name. */
  Site(UnaryOperator<String> pages) throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 0);
    server.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(20_000_000));
            String page = pages.apply(exchange.getRequestURI().getPath().substring(1));
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write(page.getBytes(UTF_8));
          }
        });
    server.start();
  }

  URI addressOf(String name) {
    return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/" + name);
  }

  String get(String name) throws IOException, InterruptedException {
    return client
        .send(HttpRequest.newBuilder(addressOf(name)).build(), HttpResponse.BodyHandlers.ofString())
        .body();
  }

  /** Asks for several pages in one request. */
  List<String> getAll(List<String> names) throws IOException, InterruptedException {
    return List.of(get(String.join(",", names)).split(",", -1));
  }

  @Override
  public void close() {
    client.close();
    server.stop(0);
  }
}
