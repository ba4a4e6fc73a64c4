package dev.inturn.broker;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeClusterOptions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.Uuid;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.jspecify.annotations.Nullable;

/**
 * A Kafka broker on loopback, in a JVM of its own. Its groups notice a lost member within seconds.
 */
public final class LocalBroker implements AutoCloseable {
  private static final Duration START_TIME = Duration.ofMinutes(2);

  private final Path folder = Files.createTempDirectory("inturn-broker");
  private final String cluster = Uuid.randomUuid().toString();
  private final String address;
  private final Admin admin;
  private @Nullable Process process;

  private LocalBroker() throws IOException {
    InetAddress loopback = InetAddress.getByAddress(new byte[] {127, 0, 0, 1});
    try (ServerSocket clients = new ServerSocket(0, 1, loopback);
        ServerSocket controller = new ServerSocket(0, 1, loopback)) {
      address = "127.0.0.1:" + clients.getLocalPort();
      String data = folder.resolve("data").toString().replace('\\', '/');
      Files.writeString(
          folder.resolve("server.properties"),
          settings(clients.getLocalPort(), controller.getLocalPort(), data));
    }
    admin = Admin.create(Map.of("bootstrap.servers", address, "reconnect.backoff.max.ms", 200));
  }

  private static String settings(int clients, int controller, String data) {
    return String.format(
        Locale.ROOT,
        """
      process.roles=broker,controller
      node.id=1
      listeners=PLAINTEXT://127.0.0.1:%1$d,CONTROLLER://127.0.0.1:%2$d
      advertised.listeners=PLAINTEXT://127.0.0.1:%1$d,CONTROLLER://127.0.0.1:%2$d
      controller.listener.names=CONTROLLER
      controller.quorum.voters=1@127.0.0.1:%2$d
      broker.heartbeat.interval.ms=500
      broker.session.timeout.ms=6000
      log.dirs=%3$s
      offsets.topic.replication.factor=1
      offsets.topic.num.partitions=1
      transaction.state.log.replication.factor=1
      transaction.state.log.min.isr=1
      transaction.state.log.num.partitions=1
      transaction.abort.timed.out.transaction.cleanup.interval.ms=1000
      group.initial.rebalance.delay.ms=0
      group.consumer.min.session.timeout.ms=6000
      group.consumer.session.timeout.ms=10000
      group.consumer.min.heartbeat.interval.ms=300
      group.consumer.heartbeat.interval.ms=300
      """,
        clients,
        controller,
        data);
  }

  /** Returns when the broker answers. */
  public static LocalBroker start() throws IOException, InterruptedException {
    LocalBroker broker = new LocalBroker();
    try {
      broker.restart();
      return broker;
    } catch (IOException | InterruptedException | RuntimeException e) {
      broker.close();
      throw e;
    }
  }

  /** Kills the broker if it runs, and starts it with the same address and data. */
  public void restart() throws IOException, InterruptedException {
    kill();
    Path log = folder.resolve("broker.log");
    Process started =
        SmallJvm.of(
                List.of("-Xmx512m", "-Dorg.slf4j.simpleLogger.defaultLogLevel=error"),
                BrokerMain.class,
                List.of(folder.resolve("server.properties").toString(), cluster))
            .redirectErrorStream(true)
            .redirectOutput(log.toFile())
            .start();
    process = started;
    for (long start = System.nanoTime(); !answers(); ) {
      if (!started.isAlive() || System.nanoTime() - start > START_TIME.toNanos()) {
        throw new IOException("the broker did not start:\n" + Files.readString(log));
      }
    }
  }

  private boolean answers() throws InterruptedException {
    try {
      return !admin
          .describeCluster(new DescribeClusterOptions().timeoutMs(1000))
          .nodes()
          .get()
          .isEmpty();
    } catch (ExecutionException notYet) {
      return false;
    }
  }

  public void kill() {
    if (process != null) {
      process.destroyForcibly().onExit().join();
    }
  }

  /** Returns the value for {@code bootstrap.servers}. */
  public String address() {
    return address;
  }

  public Admin admin() {
    return admin;
  }

  /** Returns when every partition takes records. */
  public void createTopic(String name, int partitions)
      throws ExecutionException, InterruptedException {
    admin.createTopics(List.of(new NewTopic(name, partitions, (short) 1))).all().get();
    for (int tries = 0; ; tries++) {
      try {
        endOffsets(name, partitions);
        return;
      } catch (ExecutionException e) {
        if (!(e.getCause() instanceof UnknownTopicOrPartitionException) || tries == 200) {
          throw e;
        }
        Thread.sleep(50);
      }
    }
  }

  /** Returns the offset after the last record of each partition. */
  public List<Long> endOffsets(String topic, int partitions)
      throws ExecutionException, InterruptedException {
    List<TopicPartition> all =
        IntStream.range(0, partitions).mapToObj(i -> new TopicPartition(topic, i)).toList();
    var found =
        admin
            .listOffsets(
                all.stream().collect(Collectors.toMap(one -> one, one -> OffsetSpec.latest())))
            .all()
            .get();
    return all.stream().map(one -> requireNonNull(found.get(one)).offset()).toList();
  }

  /** Returns the committed offset of each partition, which is -1 where there is none. */
  public List<Long> committed(String group, String topic, int partitions)
      throws ExecutionException, InterruptedException {
    var found = admin.listConsumerGroupOffsets(group).partitionsToOffsetAndMetadata().get();
    return IntStream.range(0, partitions)
        .mapToObj(i -> Optional.ofNullable(found.get(new TopicPartition(topic, i))))
        .map(offset -> offset.map(OffsetAndMetadata::offset).orElse(-1L))
        .toList();
  }

  @Override
  public void close() throws IOException {
    admin.close(Duration.ZERO);
    kill();
    try (Stream<Path> files = Files.walk(folder)) {
      for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
        Files.delete(file);
      }
    }
  }
}
