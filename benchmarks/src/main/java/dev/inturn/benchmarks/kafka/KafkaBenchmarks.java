package dev.inturn.benchmarks.kafka;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.inturn.benchmarks.Measuring;
import dev.inturn.broker.LocalBroker;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;

/** Consumes a backlog with 1,000 keys beside Parallel Consumer, from a broker on loopback. */
public final class KafkaBenchmarks {
  private static final String TOPIC = "backlog";
  private static final int PARTITIONS = 12;
  private static final int RECORDS = 10_000_000;
  private static final int KEYS = 1_000;
  private static final int ROUNDS = 3;
  private static final int WARM_UP_MILLIS = 5_000;
  private static final double MEASURED_SECONDS = 5;

  private record Jvm(Process process, PrintStream input) {
    long ask(String question) throws IOException {
      input.println(question);
      return Long.parseLong(
          requireNonNull(process.inputReader(UTF_8).readLine(), "a member has failed"));
    }
  }

  private final LocalBroker broker;
  private final List<Jvm> members = new ArrayList<>();

  private KafkaBenchmarks(LocalBroker broker) {
    this.broker = broker;
  }

  public static void main(String[] args) throws Exception {
    try (LocalBroker broker = LocalBroker.start()) {
      KafkaBenchmarks suite = new KafkaBenchmarks(broker);
      suite.fill();
      suite.besidePeer(10);
      suite.besidePeer(0);
      suite.severalMembers();
      suite.smallHeap();
    }
  }

  private void fill() throws Exception {
    broker.createTopic(TOPIC, PARTITIONS);
    Map<String, Object> config =
        Map.of("bootstrap.servers", broker.address(), "batch.size", 1 << 16);
    try (Producer<String, String> producer =
        new KafkaProducer<>(config, new StringSerializer(), new StringSerializer())) {
      for (int i = 0; i < RECORDS; i++) {
        var _ = producer.send(new ProducerRecord<>(TOPIC, "key" + i % KEYS, "record " + i));
      }
    }
  }

  private void besidePeer(int millis) throws Exception {
    List<Double> ours = new ArrayList<>();
    List<Double> peers = new ArrayList<>();
    for (int round = 0; round < ROUNDS; round++) {
      ours.add(rate("inturn", 1, millis));
      peers.add(rate("peer", 1, millis));
    }
    double rate = Measuring.median(ours);
    double peer = Measuring.median(peers);
    System.out.printf(
        "jobs of %d ms: %,.0f a second, %.2f x Parallel Consumer's %,.0f%s%n",
        millis,
        rate,
        rate / peer,
        peer,
        millis == 0
            ? ""
            : String.format(", %.1f%% of the ideal", 100 * rate * millis / 1000 / MemberProgram.N));
  }

  private void severalMembers() throws Exception {
    double one = rate("inturn", 1, 10);
    for (int count = 2; count <= 3; count++) {
      double rate = rate("inturn", count, 10);
      System.out.printf(
          "%d members, jobs of 10 ms: %,.0f a second, %.2f x one member%n",
          count, rate, rate / one);
    }
  }

  private void smallHeap() throws Exception {
    start("inturn", 1, 0, List.of("-Xmx128m"));
    List<Long> megabytes = new ArrayList<>();
    double seconds =
        Measuring.seconds(
            () -> {
              for (long jobs = 0; jobs < RECORDS; jobs = jobs()) {
                if (jobs * 10 / RECORDS > megabytes.size()) {
                  megabytes.add(members.getFirst().ask("heap") >> 20);
                }
              }
            });
    System.out.printf(
        "%,d records in a heap of 128 MB: %.1f s, with MB in use after each million: %s%n",
        RECORDS, seconds, megabytes);
    endMembers();
  }

  /** Returns the jobs per second, after the warm-up and before the backlog runs low. */
  private double rate(String contender, int count, int millis) throws Exception {
    start(contender, count, millis, List.of());
    for (long since = System.nanoTime();
        MILLISECONDS.toNanos(WARM_UP_MILLIS) > System.nanoTime() - since; ) {
      if (jobs() > RECORDS / 4) {
        break;
      }
    }
    long before = jobs();
    long start = System.nanoTime();
    long jobs;
    double seconds;
    do {
      jobs = jobs();
      seconds = (System.nanoTime() - start) / 1e9;
    } while (seconds < MEASURED_SECONDS && jobs < RECORDS * 0.9);
    endMembers();
    return (jobs - before) / seconds;
  }

  /** Returns when each member has run a job. */
  private void start(String contender, int count, int millis, List<String> flags) throws Exception {
    List<String> arguments =
        List.of(contender, broker.address(), TOPIC, UUID.randomUUID().toString(), "" + millis);
    while (members.size() < count) {
      ProcessBuilder jvm = Measuring.newJvm(flags, MemberProgram.class, arguments);
      if (contender.equals("peer")) {
        useClientOfPeer(jvm.command());
      }
      Process process = jvm.start();
      members.add(new Jvm(process, new PrintStream(process.getOutputStream(), true, UTF_8)));
    }
    for (Jvm member : members) {
      for (int waits = 0; member.ask("jobs") == 0; waits++) {
        if (waits == 300) {
          throw new IllegalStateException("a member of " + contender + " runs no job");
        }
        Thread.sleep(100);
      }
    }
  }

  private static void useClientOfPeer(List<String> command) throws Exception {
    Path classes =
        Path.of(KafkaBenchmarks.class.getProtectionDomain().getCodeSource().getLocation().toURI());
    int place = command.indexOf("-cp") + 1;
    String others = command.get(place).replaceAll("[^:]*/kafka-clients-[^:]*:?", "");
    command.set(place, classes.resolveSibling("peer") + "/*:" + others);
  }

  /** Waits a moment, and returns the jobs of all members so far. */
  private long jobs() throws Exception {
    Thread.sleep(100);
    long sum = 0;
    for (Jvm member : members) {
      sum += member.ask("jobs");
    }
    return sum;
  }

  private void endMembers() throws InterruptedException {
    for (Jvm member : members) {
      member.input.close();
      member.process.waitFor();
    }
    members.clear();
  }
}
