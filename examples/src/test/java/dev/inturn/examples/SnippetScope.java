package dev.inturn.examples;

import io.micrometer.core.instrument.MeterRegistry;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URI;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.time.Duration;
import java.util.List;

/** What a snippet in the manual may use without declaring it. Add a name when a page needs it. */
abstract class SnippetScope {
  interface Page {}

  record Event(String account, long offset) {}

  abstract static class Throttled extends IOException {
    private static final long serialVersionUID = 1;

    abstract Duration retryAfter();
  }

  MeterRegistry registry;
  List<String> hosts;
  List<URI> urls;
  URI url;
  List<Path> files;
  Iterable<Event> events;
  ResultSet rows;
  OutputStream out;
  OutputStream err;

  abstract Page fetch(URI url) throws IOException, InterruptedException;

  abstract List<Event> parse(Page page);

  abstract void store(List<Event> batch) throws IOException;

  abstract List<Page> fetchAll(List<String> names) throws IOException;

  abstract byte[] gzip(byte[] block) throws IOException;

  abstract void index(Page page) throws IOException;

  abstract void upload(Path file) throws IOException;

  abstract Event apply(Event event);

  abstract void commit(long offset);
}
