package dev.inturn.examples;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;

/** A loopback HTTP server for ranges of one file, which breaks off once in the middle of one. */
final class RangeServer implements AutoCloseable {
  private final HttpServer server;
  private final byte[] file;
  private final int failingStart;
  private final AtomicBoolean hasFailed = new AtomicBoolean();
  private final AtomicInteger requests = new AtomicInteger();

  RangeServer(byte[] file, int failingStart) throws IOException {
    this.file = file;
    this.failingStart = failingStart;
    server = HttpServer.create(new InetSocketAddress(InetAddress.ofLiteral("127.0.0.1"), 0), 0);
    server.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
    server.createContext("/", this::serve);
    server.start();
  }

  private void serve(HttpExchange exchange) throws IOException {
    requests.incrementAndGet();
    String[] range =
        String.valueOf(exchange.getRequestHeaders().getFirst("Range")).split("[=-]", 3);
    int start = Integer.parseInt(range[1]);
    int length = Integer.parseInt(range[2]) + 1 - start;
    exchange.sendResponseHeaders(206, length);
    if (start == failingStart && !hasFailed.getAndSet(true)) {
      exchange.getResponseBody().write(file, start, length / 2);
      exchange.getResponseBody().flush();
      throw new IOException("the server drops the connection");
    }
    exchange.getResponseBody().write(file, start, length);
    exchange.close();
  }

  URI uri() {
    return URI.create("http://127.0.0.1:" + server.getAddress().getPort() + "/");
  }

  int requests() {
    return requests.get();
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
