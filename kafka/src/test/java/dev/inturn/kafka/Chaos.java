package dev.inturn.kafka;

import static java.time.Duration.ofSeconds;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.inturn.broker.LocalBroker;
import dev.inturn.broker.SmallJvm;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A seeded script of joins, stops, kills and restarts of the broker, checked against the serial
 * loop. The seed also chooses the protocol, whether the members pipe, and whether anything crashes.
 */
public final class Chaos {
  private static final int PARTITIONS = 6;
  private static final int MOST_MEMBERS = 3;
  private static final int RECORDS_PER_STEP = 400;
  private static final int KEYS = 10;
  private static final int STOPPED = 128 + 15;

  private enum Step {
    JOIN,
    STOP,
    KILL,
    RESTART_BROKER
  }

  private record Jvm(Process process, Path log) {}

  private final Random random;
  private final Protocol protocol;
  private final boolean crashes;
  private final Topic topic;
  private final Topic output;
  private final Path folder;
  private final List<Jvm> running = new ArrayList<>();
  private final List<Path> logs = new ArrayList<>();
  private final List<Step> taken = new ArrayList<>();

  private Chaos(LocalBroker broker, long seed, Path folder) throws Exception {
    random = new Random(new SplittableRandom(seed).nextLong());
    protocol = List.of(Protocol.values()).get((int) (seed % 3));
    crashes = seed % 5 != 4;
    topic = new Topic(broker, PARTITIONS);
    output = seed % 2 == 0 ? new Topic(broker, PARTITIONS) : null;
    this.folder = folder;
  }

  /** Takes the seconds to go on for, and the first seed. */
  public static void main(String[] args) throws Exception {
    Countdown time = new Countdown(ofSeconds(Long.parseLong(args[0])));
    try (LocalBroker broker = LocalBroker.start()) {
      long seed = args.length > 1 ? Long.parseLong(args[1]) : 0;
      do {
        System.out.println(run(broker, seed++, 8));
      } while (!time.isOver());
    }
    System.out.println("no finding");
  }

  /** Returns what has happened. */
  static String run(LocalBroker broker, long seed, int steps) throws Exception {
    Chaos chaos = new Chaos(broker, seed, Files.createTempDirectory("inturn-chaos"));
    try {
      chaos.play(steps);
      return "seed " + seed + ": " + chaos + ", " + chaos.check() + " jobs repeated";
    } catch (Exception | AssertionError e) {
      List<Long> ends = broker.endOffsets(chaos.topic.name, PARTITIONS);
      throw new AssertionError(
          "seed " + seed + ": " + chaos + ", committed " + chaos.topic.committed() + " of " + ends,
          e);
    } finally {
      chaos.running.forEach(member -> member.process.destroyForcibly());
      for (Path log : chaos.logs) {
        Files.delete(log);
      }
      Files.delete(chaos.folder);
    }
  }

  /** Each kind of step comes once, in a random order, before any comes again. */
  private void play(int steps) throws Exception {
    List<Step> toCome = new ArrayList<>();
    topic.fill(RECORDS_PER_STEP, KEYS);
    join();
    while (taken.size() < steps) {
      if (toCome.isEmpty()) {
        toCome.addAll(crashes ? List.of(Step.values()) : List.of(Step.JOIN, Step.STOP));
        Collections.shuffle(toCome, random);
      }
      topic.fill(RECORDS_PER_STEP, KEYS);
      Thread.sleep(random.nextInt(3000));
      take(toCome.remove(0));
    }
    topic.awaitAllCommitted();
    while (!running.isEmpty()) {
      stop(running.get(0));
    }
  }

  private void take(Step step) throws Exception {
    taken.add(step);
    Jvm member = running.get(random.nextInt(running.size()));
    assertThat(running).allMatch(one -> one.process.isAlive(), "has not failed");
    switch (step) {
      case JOIN -> join();
      case STOP -> stop(member);
      case KILL -> {
        member.process.destroyForcibly().waitFor();
        running.remove(member);
      }
      case RESTART_BROKER -> topic.broker.restart();
    }
    if (running.isEmpty()
        || (step == Step.STOP && running.size() < MOST_MEMBERS && random.nextBoolean())) {
      join();
    }
  }

  /** Returns when the member has its signal. */
  private void join() throws Exception {
    if (running.size() == MOST_MEMBERS) {
      stop(running.get(0));
    }
    Path log = folder.resolve("member" + logs.size());
    List<String> arguments =
        new ArrayList<>(
            List.of(topic.broker.address(), protocol.name(), topic.name, log.toString()));
    arguments.addAll(output == null ? List.of() : output.asList);
    ProcessBuilder member = SmallJvm.of(List.of("-Xmx128m"), ChaosMember.class, arguments);
    running.add(new Jvm(member.redirectError(ProcessBuilder.Redirect.INHERIT).start(), log));
    Running.until(() -> Files.exists(log));
    logs.add(log);
  }

  private void stop(Jvm member) throws Exception {
    member.process.destroy();
    assertThat(member.process.waitFor(50, SECONDS)).as("a stop returns").isTrue();
    assertThat(member.process.exitValue()).isEqualTo(STOPPED);
    running.remove(member);
  }

  /** Returns how many calls were repeats. */
  private int check() throws Exception {
    List<ChaosMember.Call> calls = new ArrayList<>();
    for (Path log : logs) {
      Files.readAllLines(log).forEach(line -> calls.add(ChaosMember.Call.of(line)));
    }
    calls.sort(Comparator.comparingLong(ChaosMember.Call::start));
    Map<String, List<ChaosMember.Call>> byKey =
        calls.stream().collect(Collectors.groupingBy(call -> call.partition() + call.key()));
    assertThat(byKey).hasSize(PARTITIONS * KEYS);
    for (List<ChaosMember.Call> ofKey : byKey.values()) {
      ChaosMember.Call first = ofKey.get(0);
      List<String> all = topic.values(first.partition());
      int number = Integer.parseInt(first.key().substring("key".length()));
      List<String> serial =
          IntStream.range(0, all.size())
              .filter(i -> i % KEYS == number)
              .mapToObj(all::get)
              .toList();
      Stream<String> values = ofKey.stream().map(ChaosMember.Call::value);
      assertThat((crashes ? values.distinct() : values).toList()).isEqualTo(serial);
      // A member that cannot reach the broker does not learn in time that it has lost a partition.
      for (int i = 1; i < ofKey.size() && !taken.contains(Step.RESTART_BROKER); i++) {
        assertThat(ofKey.get(i).start())
            .as("the start of %s", ofKey.get(i))
            .isGreaterThan(ofKey.get(i - 1).end());
      }
    }
    if (output != null) {
      assertThat(output.read())
          .isEqualTo(IntStream.range(0, PARTITIONS).mapToObj(topic::values).toList());
    }
    return calls.size() - topic.values().size();
  }

  @Override
  public String toString() {
    return protocol + (output == null ? " forEach " : " pipe ") + taken;
  }
}
