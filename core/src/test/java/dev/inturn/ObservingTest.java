package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.opentelemetry.context.Context;
import io.opentelemetry.context.ContextKey;
import io.opentelemetry.context.Scope;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.io.TempDir;
import org.slf4j.MDC;

/** The context hook, the listener and the flight events. */
final class ObservingTest {
  private static final ContextKey<String> SPAN = ContextKey.named("span");
  private static final ContextCarrier TRACING = () -> Context.current()::makeCurrent;
  private static final ContextCarrier LOGGING =
      () -> {
        Map<String, String> mdc = MDC.getCopyOfContextMap();
        return () -> {
          if (mdc != null) {
            MDC.setContextMap(mdc);
          }
          return MDC::clear;
        };
      };

  @RegisterExtension final Audit audit = new Audit();
  private final Jobs one = audit.watch(Jobs.atMost(1));
  private final AtomicBoolean failed = new AtomicBoolean();

  private Integer failOnce(Integer input) throws IOException {
    if (!failed.getAndSet(true)) {
      throw new IOException("once");
    }
    return input;
  }

  private static String context() {
    return MDC.get("user") + " " + Context.current().get(SPAN);
  }

  @Test
  void eachJobHasItsSubmittersContextAndLeavesNoneBehind() throws Exception {
    Jobs jobs = one.context(LOGGING).context(TRACING);
    List<String> seen = new ArrayList<>();
    Sink<String, RuntimeException> handler = inTask -> seen.add(inTask + ", " + context());
    Gate gate = new Gate();
    try (Sequencer<RuntimeException> sequencer = jobs.sequencer()) {
      try (MDC.MDCCloseable user = MDC.putCloseable("user", "u");
          Scope span = Context.root().with(SPAN, "s").makeCurrent()) {
        assertThat(jobs.map(range(2).stream(), i -> context()).toList()).containsOnly("u s");
        sequencer.submit(() -> gate.pass(context()), handler);
      }
      sequencer.submit(ObservingTest::context, handler);
      gate.open();
      sequencer.join();
    }
    assertThat(seen).containsExactly("u s, u s", "null null, null null");
  }

  @Test
  void aThreadLocalIsCarriedOnlyWhenAsked() throws Exception {
    ThreadLocal<String> local = new InheritableThreadLocal<>();
    local.set("mine");
    Jobs plain = Jobs.atMost(1);
    assertThat(plain.map(range(1), i -> local.get()).toList()).containsOnlyNulls();
    assertThat(plain.context(ContextCarrier.of(local)).map(range(1), i -> local.get()).toList())
        .containsExactly("mine");
  }

  @Test
  void aListenerHearsAJobsWholeLife() throws Exception {
    Queue<String> heard = new ConcurrentLinkedQueue<>();
    JobListener listener =
        new JobListener() {
          @Override
          public void started(long index, int attempt) {
            heard.add("started " + index + " " + attempt);
          }

          @Override
          public void retried(long index, Throwable failure, Duration delay) {
            heard.add("retried " + failure.getMessage());
          }

          @Override
          public void finished(long index, Throwable failure) {
            heard.add("finished " + failure);
          }

          @Override
          public void delivered(long index) {
            heard.add("delivered " + index);
          }
        };
    one.retry(Retry.attempts(2)).listener(listener).map(range(1), this::failOnce).toList();
    assertThat(heard)
        .containsExactly(
            "started 0 1", "retried once", "started 0 2", "finished null", "delivered 0");
  }

  @Test
  void aListenerThatThrowsEndsTheRun() {
    JobListener broken =
        new JobListener() {
          @Override
          public void started(long index, int attempt) {
            throw new UnsupportedOperationException();
          }
        };
    assertThatThrownBy(() -> one.keepGoing().listener(broken).map(range(9), i -> i).toList())
        .isInstanceOf(UnsupportedOperationException.class);
  }

  @Test
  void aRecordingTellsTheSameAndHowLongAResultWaited(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("run.jfr");
    try (Recording recording = new Recording()) {
      recording.start();
      one.retry(Retry.attempts(2)).map(range(1), this::failOnce).toList();
      one.named("second").map(range(1), i -> i).toList();
      recording.dump(file);
    }
    List<RecordedEvent> events =
        RecordingFile.readAllEvents(file).stream()
            .filter(event -> event.getEventType().getName().startsWith("dev.inturn."))
            .sorted(Comparator.comparing(RecordedEvent::getStartTime))
            .toList();
    assertThat(events).map(event -> event.getString("name")).containsOnly("inturn", "second");
    assertThat(events)
        .map(event -> event.getEventType().getName().substring("dev.inturn.Job".length()))
        .containsExactlyInAnyOrder(
            "Started",
            "Retried",
            "Started",
            "Finished",
            "Delivered",
            "Started",
            "Finished",
            "Delivered");
    assertThat(events.stream().map(event -> event.getLong("run")).distinct()).hasSize(2);
    assertThat(events)
        .filteredOn(event -> event.hasField("waited"))
        .hasSize(2)
        .allSatisfy(event -> assertThat(event.getDuration("waited")).isPositive());
  }
}
