package dev.inturn.kafka;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.inturn.Jobs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Settings that are refused before any client exists. */
class RefusalsTest {
  private final Jobs jobs = Jobs.atMost(2);
  private final Map<String, Object> config = Protocol.EAGER.config("127.0.0.1:1", "group");

  private void assertRefused(Jobs given, String cause) {
    assertThatThrownBy(() -> Running.strings(given, config))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(cause);
  }

  @Test
  void jobsThatWouldCommitTooFarOrReadTooMuch() {
    assertRefused(jobs.keepGoing(), "keepGoing");
    assertRefused(jobs.completionOrder(), "completionOrder");
    assertRefused(jobs.readOnCallerThread(), "readOnCallerThread");
    assertRefused(Jobs.unlimited(), "window");
    assertThat(Running.strings(Jobs.unlimited().window(9), config)).isNotNull();
  }

  @ParameterizedTest
  @ValueSource(strings = {"true", " TRUE "})
  void autoCommit(String value) {
    config.put("enable.auto.commit", value);
    assertRefused(jobs, "enable.auto.commit");
  }

  @ParameterizedTest
  @CsvSource({",", "' ',"})
  void noGroup(String group) {
    config.put("group.id", group);
    assertRefused(jobs, "group.id");
  }

  @Test
  void notAPlaceholderThatAProviderFillsIn(@TempDir Path folder) throws IOException {
    Path file = Files.writeString(folder.resolve("settings"), "most=7\nauto=true");
    config.put("config.providers", "file");
    config.put(
        "config.providers.file.class",
        "org.apache.kafka.common.config.provider.FileConfigProvider");
    config.put("max.poll.records", "${file:" + file + ":most}");
    assertThat(Running.strings(jobs, config)).isNotNull();
    config.put("enable.auto.commit", "${file:" + file + ":auto}");
    assertRefused(jobs, "enable.auto.commit");
  }

  @Test
  void aCallWithoutATopicOrWithAHedgeBesideKeys() {
    assertThatThrownBy(() -> Running.strings(jobs, config).forEach(List.of(), record -> {}))
        .hasMessageContaining("topic");
    assertThatThrownBy(() -> Running.strings(jobs, config).forEach(List.of(" "), record -> {}))
        .hasMessageContaining("blank");
    assertThatThrownBy(
            () ->
                Running.strings(jobs.hedge(ofSeconds(1)), config)
                    .forEach(List.of("a"), record -> {}))
        .hasMessageContaining("hedge");
    assertThatThrownBy(
            () -> Running.strings(jobs, config).pipe(List.of("a"), record -> List.of(), Map.of()))
        .hasMessageContaining("serializer");
  }
}
