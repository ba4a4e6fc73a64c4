package dev.inturn.micrometer;

import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.AppenderBase;
import dev.inturn.Job;
import dev.inturn.Jobs;
import dev.inturn.Retry;
import io.micrometer.context.ContextRegistry;
import io.micrometer.context.integration.Slf4jThreadLocalAccessor;
import io.micrometer.observation.Observation;
import io.micrometer.observation.ObservationHandler;
import io.micrometer.observation.ObservationRegistry;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.Tracer;
import io.opentelemetry.context.Scope;
import io.opentelemetry.sdk.testing.exporter.InMemorySpanExporter;
import io.opentelemetry.sdk.trace.SdkTracerProvider;
import io.opentelemetry.sdk.trace.data.SpanData;
import io.opentelemetry.sdk.trace.export.SimpleSpanProcessor;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

@Timeout(60)
final class ContextTest {
  /** Two inputs are read, tried twice in the first stage, and once in the second. */
  private static final int STEPS = 2 * 4;

  private static void runTwoStages(Consumer<String> step) throws Exception {
    Jobs jobs = Jobs.atMost(2).context(MicrometerJobs.context());
    Set<Integer> tried = ConcurrentHashMap.newKeySet();
    Job<Integer, Integer, IOException> flaky =
        i -> {
          step.accept("fetch");
          if (tried.add(i)) {
            throw new IOException();
          }
          return i;
        };
    Stream<Integer> inputs = Stream.of(1, 2).peek(i -> step.accept("read"));
    jobs.forEach(jobs.retry(Retry.attempts(2)).map(inputs, flaky), i -> step.accept("store"));
  }

  @Test
  void everyLogLineHasTheCallersMdc() throws Exception {
    ContextRegistry.getInstance().registerThreadLocalAccessor(new Slf4jThreadLocalAccessor());
    Queue<String> requests = new ConcurrentLinkedQueue<>();
    AppenderBase<ILoggingEvent> appender =
        new AppenderBase<>() {
          @Override
          protected void append(ILoggingEvent event) {
            requests.add(event.getMDCPropertyMap().getOrDefault("request", "none"));
          }
        };
    appender.start();
    Logger log = (Logger) LoggerFactory.getLogger(ContextTest.class);
    log.setAdditive(false);
    log.addAppender(appender);
    try (MDC.MDCCloseable ignored = MDC.putCloseable("request", "r-7")) {
      runTwoStages(log::info);
      assertThat(MDC.get("request")).isEqualTo("r-7");
    }
    assertThat(requests).hasSize(STEPS).containsOnly("r-7");
  }

  /** Makes a span current wherever an observation is, as a tracing bridge does. */
  private static final class Bridge implements ObservationHandler<Observation.Context> {
    private static final ThreadLocal<Deque<Scope>> SCOPES =
        ThreadLocal.withInitial(ArrayDeque::new);
    private final Span span;

    Bridge(Span span) {
      this.span = span;
    }

    @Override
    public boolean supportsContext(Observation.Context context) {
      return true;
    }

    @Override
    @SuppressWarnings("MustBeClosedChecker") // By onScopeClosed.
    public void onScopeOpened(Observation.Context context) {
      SCOPES.get().push(span.makeCurrent());
    }

    @Override
    public void onScopeClosed(Observation.Context context) {
      SCOPES.get().pop().close();
    }
  }

  @Test
  void everySpanIsAChildOfTheCallersObservation() throws Exception {
    InMemorySpanExporter exporter = InMemorySpanExporter.create();
    try (SdkTracerProvider tracing =
        SdkTracerProvider.builder()
            .addSpanProcessor(SimpleSpanProcessor.create(exporter))
            .build()) {
      Tracer tracer = tracing.get("test");
      Span request = tracer.spanBuilder("request").startSpan();
      ObservationRegistry observations = ObservationRegistry.create();
      observations.observationConfig().observationHandler(new Bridge(request));
      Observation.createNotStarted("request", observations)
          .observeChecked(() -> runTwoStages(name -> tracer.spanBuilder(name).startSpan().end()));
      assertThat(exporter.getFinishedSpanItems())
          .hasSize(STEPS)
          .extracting(SpanData::getParentSpanId)
          .containsOnly(request.getSpanContext().getSpanId());
    }
  }
}
