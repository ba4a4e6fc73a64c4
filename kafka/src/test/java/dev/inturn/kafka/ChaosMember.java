package dev.inturn.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofSeconds;

import dev.inturn.Job;
import dev.inturn.Jobs;
import dev.inturn.StopSignal;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.ProducerRecord;

/** A member in a JVM of its own, which writes a line for each job. SIGTERM stops it. */
final class ChaosMember {
  /** One call of a job. The times of all JVMs of a machine are from the same clock. */
  record Call(int partition, String key, String value, long start, long end) {
    static Call of(String line) {
      String[] parts = line.split(" ", -1);
      return new Call(
          Integer.parseInt(parts[0]),
          parts[1],
          parts[2],
          Long.parseLong(parts[3]),
          Long.parseLong(parts[4]));
    }
  }

  private ChaosMember() {}

  /** Takes the broker, the protocol, the topic, the log's file, and the output topic of a pipe. */
  public static void main(String[] args) throws Exception {
    CompletableFuture<?> unused =
        ProcessHandle.current()
            .parent()
            .orElseThrow()
            .onExit()
            .thenRun(() -> Runtime.getRuntime().halt(1));
    List<String> topics = List.of(args[2]);
    try (StopSignal stop = StopSignal.onShutdown(ofSeconds(60));
        OutputStream log = new FileOutputStream(args[3])) {
      Job<ConsumerRecord<String, String>, String, Exception> job =
          record -> {
            long start = System.nanoTime();
            Thread.sleep(record.offset() % 50 == 0 ? 300 : record.offset() % 20);
            String line =
                record.partition()
                    + " "
                    + record.key()
                    + " "
                    + record.value()
                    + " "
                    + start
                    + " "
                    + System.nanoTime()
                    + "\n";
            log.write(line.getBytes(UTF_8));
            return record.value();
          };
      Map<String, Object> config = Protocol.valueOf(args[1]).config(args[0], args[2]);
      // It may start while the broker restarts.
      config.put("default.api.timeout.ms", 120_000);
      KafkaJobs<String, String> kafka = Running.strings(Jobs.atMost(8).stopOn(stop), config);
      if (args.length > 4) {
        kafka.pipe(
            topics,
            record ->
                List.of(new ProducerRecord<>(args[4], record.partition(), null, job.apply(record))),
            Running.STRINGS);
      } else {
        kafka.forEach(topics, job::apply);
      }
    } catch (Throwable t) {
      t.printStackTrace();
      Runtime.getRuntime().halt(1);
    }
  }
}
