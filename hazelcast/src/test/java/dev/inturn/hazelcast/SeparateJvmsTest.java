package dev.inturn.hazelcast;

import static java.util.concurrent.TimeUnit.MINUTES;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.hazelcast.client.HazelcastClient;
import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.core.HazelcastException;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.HazelcastInstanceAware;
import dev.inturn.Jobs;
import dev.inturn.Retry;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Members in JVMs of their own, which die, join and lack classes. */
final class SeparateJvmsTest {
  private final String name = UUID.randomUUID().toString();
  private final List<MemberProcess> processes = new ArrayList<>();
  private HazelcastInstance client;
  @TempDir private Path directory;

  private MemberProcess start(Predicate<String> has) throws Exception {
    List<String> peers = processes.stream().map(MemberProcess::address).toList();
    MemberProcess member = new MemberProcess(name, peers, directory, has);
    processes.add(member);
    return member;
  }

  private Cluster connect() {
    ClientConfig config = Clients.config(name, List.of(processes.get(0).address()));
    config.setProperty("hazelcast.client.invocation.timeout.seconds", "3");
    client = HazelcastClient.newHazelcastClient(config);
    return Cluster.of(client);
  }

  @AfterEach
  void stop() {
    if (client != null) {
      client.shutdown();
    }
    processes.forEach(MemberProcess::close);
  }

  record Done(int input, long pid) implements Serializable {}

  /** From input 2,000 on, the doomed member reports each job and then hangs in it. */
  static final class Work
      implements RemoteJob<Integer, Done, RuntimeException>, HazelcastInstanceAware {
    private static final long serialVersionUID = 1;
    private final long doomed;
    private transient HazelcastInstance member;

    Work(long doomed) {
      this.doomed = doomed;
    }

    @Override
    public void setHazelcastInstance(HazelcastInstance member) {
      this.member = member;
    }

    @Override
    public Done apply(Integer input) throws InterruptedException {
      long pid = ProcessHandle.current().pid();
      if (pid == doomed && input >= 2000) {
        member.getQueue("hanging").put(input);
        new CountDownLatch(1).await();
      }
      return new Done(input, pid);
    }
  }

  @Test
  void tenThousandResultsSurviveAKilledAndAnAddedMember() throws Exception {
    MemberProcess doomed = start(file -> true);
    MemberProcess survivor = start(file -> true);
    List<Integer> inputs = IntStream.range(0, 10_000).boxed().toList();
    List<Integer> hanging = new ArrayList<>();
    List<Done> results = new ArrayList<>();
    try (Cluster cluster = connect()) {
      cluster
          .map(Jobs.atMost(64), inputs, new Work(doomed.pid()))
          .forEach(
              done -> {
                results.add(done);
                if (done.input() == 1999) {
                  while (hanging.size() < MemberProcess.ROOM) {
                    hanging.add(client.<Integer>getQueue("hanging").poll(1, MINUTES));
                  }
                  assertThat(doomed.kill()).isEqualTo(128 + 9);
                  processes.remove(doomed);
                } else if (done.input() == 5000) {
                  awaitInUse(cluster, start(file -> true));
                }
              });
    }
    assertThat(results.stream().map(Done::input).toList()).isEqualTo(inputs);
    assertThat(hanging).allMatch(input -> results.get(input).pid() == survivor.pid());
    assertThat(results.stream().map(Done::pid).distinct())
        .containsExactlyInAnyOrder(doomed.pid(), survivor.pid(), processes.get(1).pid());
  }

  /** Keeps the run from ending before the client has heard of a new member. */
  private static void awaitInUse(Cluster cluster, MemberProcess member)
      throws InterruptedException {
    long pid = member.pid();
    cluster
        .map(Jobs.atMost(64), Stream.generate(() -> 0), i -> ProcessHandle.current().pid())
        .first(ranIn -> ranIn == pid);
  }

  record AbsentJob() implements RemoteJob<Integer, Integer, RuntimeException> {
    @Override
    public Integer apply(Integer input) {
      return input;
    }
  }

  record AbsentInput() implements Serializable {}

  record AbsentCompactInput(int field) {}

  record Present(String marker) implements RemoteJob<Object, String, Exception> {
    @Override
    public String apply(Object input) throws Exception {
      if (input.equals("use a missing class")) {
        return new AbsentInput().toString();
      }
      if (input.equals("die")) {
        Files.writeString(Path.of(marker), "died");
        Runtime.getRuntime().halt(1);
      }
      return "ran " + input;
    }
  }

  @Test
  void aMissingClassEndsTheRunAndSoDoesTheDeathOfTheLastMember() throws Exception {
    String member = "member " + start(file -> !file.contains("Absent")).address();
    Jobs stubborn = Jobs.atMost(2).keepGoing().retry(Retry.attempts(Integer.MAX_VALUE));
    Path marker = directory.resolve("marker");
    Present present = new Present(marker.toString());
    try (Cluster cluster = connect()) {
      assertThatThrownBy(
              () ->
                  cluster.map(stubborn, Stream.generate(() -> 1), new AbsentJob()).forEach(r -> {}))
          .isInstanceOf(NoClassDefFoundError.class)
          .hasMessage(member + " lacks a class that the job needs: " + AbsentJob.class.getName());
      for (Object input : List.of(new AbsentInput(), new AbsentCompactInput(1))) {
        assertThatThrownBy(() -> cluster.map(stubborn, List.of(input), present).toList())
            .isInstanceOf(NoClassDefFoundError.class)
            .hasMessage(
                member
                    + " lacks a class that the job's input needs: "
                    + input.getClass().getName());
      }
      assertThatThrownBy(
              () -> cluster.map(stubborn, List.of("use a missing class"), present).toList())
          .isInstanceOf(NoClassDefFoundError.class)
          .hasMessageContaining("AbsentInput")
          .hasStackTraceContaining("thrown on " + member);
      assertThat(cluster.map(stubborn, List.of(1), present).toList()).containsExactly("ran 1");

      assertThatThrownBy(() -> cluster.map(Jobs.atMost(1), List.of("die"), present).toList())
          .isInstanceOf(HazelcastException.class)
          .hasMessage("no member of the cluster can be reached");
      assertThat(marker).hasContent("died");
    }
  }

  @Test
  void aMemberWithoutThisModuleIsNamed() throws Exception {
    String member = start(file -> file.matches("(Loopback|MemberProcess)\\.class")).address();
    try (Cluster cluster = connect()) {
      assertThatThrownBy(() -> cluster.map(Jobs.atMost(1), List.of(1), new AbsentJob()).toList())
          .isInstanceOf(NoClassDefFoundError.class)
          .hasMessageContainingAll(member, "lacks a class", Call.class.getName());
    }
  }
}
