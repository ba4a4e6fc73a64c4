package dev.inturn.benchmarks.overload;

import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpServer;
import java.io.IOException;
import java.net.HttpURLConnection;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.URI;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;

/** An HTTP server on loopback that works on so many requests at once and refuses the others. */
final class Service implements AutoCloseable {
  /** A 503. */
  static final class Refused extends IOException {
    private static final long serialVersionUID = 1;
  }

  static {
    System.setProperty("sun.net.httpserver.nodelay", "true");
    System.setProperty("sun.net.httpserver.maxIdleConnections", "1000");
    System.setProperty("http.maxConnections", "1000");
  }

  final AtomicInteger calls = new AtomicInteger();
  final AtomicInteger refusals = new AtomicInteger();
  volatile int capacity;
  private final AtomicInteger busy = new AtomicInteger();
  private final HttpServer server;

  Service(int capacity) throws IOException {
    this.capacity = capacity;
    server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 1000);
    server.setExecutor(Executors.newVirtualThreadPerTaskExecutor());
    server.createContext("/", this::serve);
    server.start();
  }

  private void serve(HttpExchange exchange) throws IOException {
    calls.incrementAndGet();
    int room = capacity;
    boolean admitted = busy.getAndUpdate(now -> now < room ? now + 1 : now) < room;
    try (exchange) {
      if (admitted) {
        Thread.sleep(Long.parseLong(exchange.getRequestURI().getQuery()));
        busy.decrementAndGet();
      } else {
        refusals.incrementAndGet();
      }
      exchange.sendResponseHeaders(admitted ? 200 : 503, -1);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  /** Makes a request that takes the server this long. */
  void call(int millis) throws IOException {
    String host = server.getAddress().getAddress().getHostAddress();
    URI uri = URI.create("http://%s:%d/?%d".formatted(host, server.getAddress().getPort(), millis));
    HttpURLConnection connection = (HttpURLConnection) uri.toURL().openConnection(Proxy.NO_PROXY);
    if (connection.getResponseCode() != 200) {
      throw new Refused();
    }
    connection.getInputStream().close();
  }

  @Override
  public void close() {
    server.stop(0);
  }
}
