package dev.inturn.benchmarks.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.inturn.Jobs;
import dev.inturn.benchmarks.engine.Work;
import dev.inturn.kafka.KafkaJobs;
import io.confluent.parallelconsumer.ParallelConsumerOptions;
import io.confluent.parallelconsumer.ParallelStreamProcessor;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.List;
import java.util.Map;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.LongAdder;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.common.serialization.StringDeserializer;

/**
 * A member of a group, in a JVM of its own. It answers each line of its input with the number of
 * its jobs so far, or with the bytes of its heap if the line says {@code heap}. It ends with its
 * input.
 */
final class MemberProgram {
  static final int N = 64;
  private static final LongAdder JOBS = new LongAdder();

  private MemberProgram() {}

  /**
   * Takes {@code inturn} or {@code peer}, the broker, the topic, the group, and a job's
   * milliseconds.
   */
  public static void main(String[] args) throws Exception {
    Thread.ofPlatform().daemon().start(new FutureTask<>(MemberProgram::answer));
    Map<String, Object> config =
        Map.of(
            "bootstrap.servers",
            args[1],
            "group.id",
            args[3],
            "auto.offset.reset",
            "earliest",
            "enable.auto.commit",
            false);
    List<String> topics = List.of(args[2]);
    int millis = Integer.parseInt(args[4]);
    if (args[0].equals("inturn")) {
      KafkaJobs.of(Jobs.atMost(N), config, new StringDeserializer(), new StringDeserializer())
          .forEach(topics, _ -> job(millis));
    } else {
      ParallelStreamProcessor<String, String> peer =
          ParallelStreamProcessor.createEosStreamProcessor(
              ParallelConsumerOptions.<String, String>builder()
                  .consumer(
                      new KafkaConsumer<>(
                          config, new StringDeserializer(), new StringDeserializer()))
                  .ordering(ParallelConsumerOptions.ProcessingOrder.KEY)
                  .maxConcurrency(N)
                  .build());
      peer.subscribe(topics);
      peer.poll(_ -> job(millis));
    }
  }

  private static void job(int millis) {
    if (millis > 0) {
      Work.sleep(millis);
    }
    JOBS.increment();
  }

  private static boolean answer() throws IOException {
    Runtime runtime = Runtime.getRuntime();
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in, UTF_8));
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      if (line.equals("heap")) {
        System.gc();
      }
      System.out.println(
          line.equals("heap") ? runtime.totalMemory() - runtime.freeMemory() : JOBS.sum());
    }
    runtime.halt(0);
    return true;
  }
}
