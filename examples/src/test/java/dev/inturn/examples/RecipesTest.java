package dev.inturn.examples;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.broker.LocalBroker;
import dev.inturn.examples.SnippetScope.Throttled;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Runs each snippet of the guide and of the page on monitoring, as it stands there. */
@Timeout(60)
final class RecipesTest {
  private interface Check {
    void run(SnippetScope snippet) throws Exception;
  }

  /** By the heading above the snippet. */
  private static final Map<String, Check> CHECKS =
      Map.ofEntries(
          Map.entry("Batches", gives("a", "b", "c")),
          Map.entry("Your own loop: a sequencer", gives("a", "b", "c")),
          Map.entry("Tasks without order: a group", gives("f", "a")),
          Map.entry("Retries", RecipesTest::retries),
          Map.entry("A throttled API", RecipesTest::throttled),
          Map.entry("A transaction", RecipesTest::transaction),
          Map.entry("A pipeline", RecipesTest::pipeline),
          Map.entry("A message consumer", RecipesTest::consumer),
          Map.entry("A bulk job", RecipesTest::bulkJob),
          Map.entry("A polite crawler", gives("a", "b", "c")),
          Map.entry("Context", RecipesTest::scopedValue),
          Map.entry("Micrometer", RecipesTest::metrics),
          Map.entry("Listeners", RecipesTest::listener));

  @TempDir static Path classes;
  @TempDir static Path files;
  private static URLClassLoader loader;

  static Stream<Arguments> snippets() throws IOException {
    return all().stream().map(snippet -> Arguments.of(snippet.heading, snippet.className));
  }

  private static List<Snippet> all() throws IOException {
    return Stream.concat(
            Snippet.of("docs/guide.md").stream(), Snippet.of("docs/monitoring.md").stream())
        .filter(snippet -> snippet.className != null)
        .toList();
  }

  @BeforeAll
  static void compile() throws IOException {
    assertThat(Snippet.compile(all(), classes)).isEmpty();
    loader =
        new URLClassLoader(new URL[] {classes.toUri().toURL()}, RecipesTest.class.getClassLoader());
  }

  @AfterAll
  static void unload() throws IOException {
    loader.close();
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("snippets")
  void itDoesWhatThePageSays(String heading, String className) throws Exception {
    assertThat(CHECKS).as("the checks of the snippets").containsKey(heading);
    CHECKS
        .get(heading)
        .run(
            loader
                .loadClass(className)
                .asSubclass(SnippetScope.class)
                .getConstructor()
                .newInstance());
  }

  private static Check gives(String... effects) {
    return snippet -> {
      snippet.run();
      assertThat(snippet.effects).containsExactly(effects);
    };
  }

  private static void retries(SnippetScope snippet) throws Exception {
    snippet.failures.addAll(List.of(new IOException(), new IOException()));
    gives("a", "b", "c").run(snippet);
  }

  private static void throttled(SnippetScope snippet) throws Exception {
    Stream.of(null, Duration.ZERO, Duration.ofMillis(1))
        .forEach(wait -> snippet.failures.add(new Throttled(wait)));
    gives("a", "b", "c").run(snippet);
  }

  private static void consumer(SnippetScope snippet) throws Exception {
    try (LocalBroker broker = LocalBroker.start();
        var producer =
            new KafkaProducer<>(
                Map.of("bootstrap.servers", broker.address()),
                new StringSerializer(),
                new StringSerializer())) {
      broker.createTopic("orders", 1);
      producer.send(new ProducerRecord<>("orders", "key", "first")).get();
      producer.send(new ProducerRecord<>("orders", "key", "last")).get();
      snippet.servers = broker.address();
      gives("first", "last").run(snippet);
      assertThat(broker.committed("shipping", "orders", 1)).containsExactly(2L);
    }
  }

  private static void bulkJob(SnippetScope snippet) throws Exception {
    snippet.prompts = Files.writeString(files.resolve("prompts"), "a\nb\n");
    snippet.answers = files.resolve("answers");
    snippet.run();
    snippet.run();
    assertThat(snippet.effects).containsExactlyInAnyOrder("a", "b");
    assertThat(snippet.answers).hasContent("a!\nb!\n");
  }

  private static void transaction(SnippetScope snippet) throws Exception {
    try (Connection database = DriverManager.getConnection("jdbc:h2:mem:");
        Statement query = database.createStatement()) {
      snippet.rows = query.executeQuery("select * from (values 'a', 'b') as t(name)");
      gives("a", "b").run(snippet);
    }
  }

  private static void pipeline(SnippetScope snippet) throws Exception {
    snippet.run();
    assertThat(snippet.effects).containsExactlyInAnyOrder("a0", "a1", "b0", "b1", "c0", "c1");
  }

  private static void scopedValue(SnippetScope snippet) throws Exception {
    snippet.run();
    ScopedValue.where(SnippetScope.USER, "me")
        .call(
            () -> {
              snippet.run();
              return "done";
            });
    assertThat(snippet.effects)
        .containsExactlyInAnyOrder("a", "b", "c", "a for me", "b for me", "c for me");
  }

  private static void metrics(SnippetScope snippet) throws Exception {
    snippet.run();
    assertThat(
            snippet
                .registry
                .get("inturn.job.running")
                .tags("name", "fetch", "outcome", "success")
                .timer()
                .count())
        .isEqualTo(3);
  }

  /** The listener prints only for a slow job, so this shows that it lets a failure through. */
  private static void listener(SnippetScope snippet) {
    IOException failure = new IOException();
    snippet.failures.add(failure);
    assertThatThrownBy(snippet::run).isSameAs(failure);
  }
}
