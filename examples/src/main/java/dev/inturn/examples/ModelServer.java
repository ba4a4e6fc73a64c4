package dev.inturn.examples;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.concurrent.TimeUnit.SECONDS;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Locale;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.locks.LockSupport;

/**
 * Stands for a paid model API, on loopback. It bills each answer. It refuses with status 429 what
 * exceeds its limits, and every 500th request besides.
 */
final class ModelServer implements AutoCloseable {
  static final int REQUESTS_PER_SECOND = 400;
  static final int TOKENS_PER_SECOND = 10_000;

  private record Use(long time, int tokens) {}

  private final HttpServer server;
  private final Deque<Use> lastSecond = new ArrayDeque<>();
  private int requests;
  private int billed;

  ModelServer() throws IOException {
    server = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 128);
    server.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
    server.createContext("/", this::answer);
    server.start();
  }

  URI address() {
    return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/");
  }

  static int tokensOf(String prompt) {
    return 1 + prompt.length() / 4;
  }

  synchronized int billed() {
    return billed;
  }

  private synchronized boolean admit(int tokens) {
    long now = System.nanoTime();
    lastSecond.removeIf(use -> now - use.time > SECONDS.toNanos(1));
    int spent = lastSecond.stream().mapToInt(Use::tokens).sum();
    if (++requests % 500 == 0
        || lastSecond.size() >= REQUESTS_PER_SECOND
        || (spent > 0 && spent + tokens > TOKENS_PER_SECOND)) {
      return false;
    }
    lastSecond.add(new Use(now, tokens));
    billed++;
    return true;
  }

  private void answer(HttpExchange exchange) throws IOException {
    try (exchange) {
      String prompt = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
      if (admit(tokensOf(prompt))) {
        LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(50_000_000));
        exchange.sendResponseHeaders(200, 0);
        exchange.getResponseBody().write(prompt.toUpperCase(Locale.ROOT).getBytes(UTF_8));
      } else {
        exchange.getResponseHeaders().add("Retry-After", "1");
        exchange.sendResponseHeaders(429, -1);
      }
    }
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
