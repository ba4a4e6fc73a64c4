package dev.inturn.examples;

import dev.inturn.StopSignal;
import dev.inturn.kafka.KafkaJobs;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.time.Duration;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;

/**
 * What a snippet in the manual may use without declaring it. Add a name when a page needs it. Each
 * method notes what it was given, so that a test can tell what a snippet has done.
 */
public abstract class SnippetScope {
  /** What was fetched. */
  public record Page(String name) {}

  /** What a page is parsed into. */
  public record Event(String account, long offset) {}

  /** An answer with status 429. */
  public static final class Throttled extends IOException {
    private static final long serialVersionUID = 1;

    private final Duration retryAfter;

    Throttled(Duration retryAfter) {
      this.retryAfter = retryAfter;
    }

    public Duration retryAfter() {
      return retryAfter;
    }
  }

  public static final ScopedValue<String> USER = ScopedValue.newInstance();

  public final MeterRegistry registry = new SimpleMeterRegistry();
  public final List<String> hosts = List.of("a", "b", "c");
  public final List<URI> urls = hosts.stream().map(URI::create).toList();
  public final URI url = URI.create("a");
  public final List<Path> files = List.of(Path.of("f"));
  public final StopSignal stop = StopSignal.withGrace(Duration.ofMinutes(1));
  public String servers;
  public KafkaJobs<String, String> kafka;
  public Producer<byte[], byte[]> producer;
  public Path prompts;
  public Path answers;
  public ResultSet rows;
  public OutputStream out;
  public OutputStream err;

  /** What the next fetches throw. */
  final Queue<IOException> failures = new ConcurrentLinkedQueue<>();

  /** What was asked, indexed, uploaded, stored or shipped. */
  final Queue<String> effects = new ConcurrentLinkedQueue<>();

  /** The snippet. */
  public abstract void run() throws Exception;

  public Page fetch(URI from) throws IOException, InterruptedException {
    IOException failure = failures.poll();
    if (failure != null) {
      throw failure;
    }
    return new Page(from + (USER.isBound() ? " for " + USER.get() : ""));
  }

  public String ask(String prompt) throws IOException {
    effects.add(prompt);
    return prompt + "!";
  }

  public List<Event> parse(Page page) {
    return List.of(new Event(page.name(), 0), new Event(page.name(), 1));
  }

  public void store(List<Event> batch) throws IOException {
    batch.forEach(event -> effects.add(event.account() + event.offset()));
  }

  public List<Page> fetchAll(List<String> names) throws IOException {
    return names.stream().map(Page::new).toList();
  }

  public byte[] gzip(byte[] block) throws IOException {
    return block;
  }

  public void index(Page page) throws IOException {
    effects.add(page.name());
  }

  public void upload(Path file) throws IOException {
    effects.add(file.toString());
  }

  public void ship(ConsumerRecord<String, String> order) throws IOException {
    effects.add(order.value());
    if (order.value().equals("last")) {
      stop.stop();
    }
  }
}
