package dev.inturn.kafka;

import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.Jobs;
import dev.inturn.Sink;
import dev.inturn.StopSignal;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.serialization.StringDeserializer;
import org.apache.kafka.common.serialization.StringSerializer;

/** A member on a thread of its own, with a signal of its own. */
final class Running implements AutoCloseable {
  static final Map<String, Object> STRINGS =
      Map.of("key.serializer", StringSerializer.class, "value.serializer", StringSerializer.class);
  private static final int PATIENCE_SECONDS = 90;

  final StopSignal signal = StopSignal.withGrace(ofSeconds(PATIENCE_SECONDS));
  final Thread thread;
  private final FutureTask<Void> call;

  Running(Jobs jobs, Map<String, Object> config, Sink<KafkaJobs<String, String>, Exception> body) {
    call =
        new FutureTask<>(
            () -> {
              body.accept(strings(jobs.stopOn(signal), config));
              return null;
            });
    thread = new Thread(call);
    thread.setDaemon(true);
    thread.start();
  }

  static Running forEach(
      Jobs jobs,
      Topic topic,
      Protocol protocol,
      Sink<ConsumerRecord<String, String>, Exception> job) {
    return new Running(jobs, topic.config(protocol), kafka -> kafka.forEach(topic.asList, job));
  }

  static KafkaJobs<String, String> strings(Jobs jobs, Map<String, Object> config) {
    return KafkaJobs.of(jobs, config, new StringDeserializer(), new StringDeserializer());
  }

  /** A broker offers no latch to wait at. */
  static void until(Callable<Boolean> condition) throws Exception {
    for (Countdown time = new Countdown(ofSeconds(PATIENCE_SECONDS));
        !condition.call();
        Thread.sleep(30)) {
      assertThat(time.isOver()).as("the wait has timed out").isFalse();
    }
  }

  /** Waits for the call's end, and returns what it has thrown, if anything. */
  Throwable thrown() throws Exception {
    try {
      call.get(PATIENCE_SECONDS, SECONDS);
      return null;
    } catch (ExecutionException e) {
      return e.getCause();
    }
  }

  /** Stops the member, which must then return normally. */
  void stop() throws Exception {
    signal.stop();
    call.get(PATIENCE_SECONDS, SECONDS);
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
