package dev.inturn.hazelcast;

import static org.assertj.core.api.Assertions.assertThat;

import com.hazelcast.client.HazelcastClient;
import com.hazelcast.config.Config;
import com.hazelcast.config.SplitBrainProtectionConfig;
import com.hazelcast.core.Hazelcast;
import com.hazelcast.core.HazelcastException;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.HazelcastInstanceNotActiveException;
import dev.inturn.Jobs;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Members of this JVM, with room for one job each, that come and go while jobs are held. */
final class MembershipTest {
  private static final Jobs JOBS = Jobs.atMost(8);

  private final String name = UUID.randomUUID().toString();
  private final List<HazelcastInstance> members = new ArrayList<>();
  private final Stage stage = new Stage();

  private HazelcastInstance join() {
    return join(config -> {});
  }

  private HazelcastInstance join(Consumer<Config> settings) {
    Config config = Loopback.config(name, members.stream().map(Loopback::address).toList());
    config.getExecutorConfig("inturn").setPoolSize(1);
    config.getExecutorConfig("inturn.control").setPoolSize(1);
    settings.accept(config);
    HazelcastInstance member = Hazelcast.newHazelcastInstance(config);
    members.add(member);
    return member;
  }

  @BeforeEach
  void setStage() {
    Stage.now = stage;
  }

  @AfterEach
  void stop() {
    stage.gate.countDown();
    HazelcastClient.shutdownAll();
    Loopback.stop(members);
  }

  @Test
  void aNewMemberGetsWorkAtOnceAndTheJobOfOneThatLeavesIsSentAgain() throws Exception {
    try (Cluster cluster = Cluster.of(join())) {
      Future<List<Integer>> run =
          Stage.inBackground(() -> cluster.map(JOBS, List.of(1, 2, 3), Stage::hold).toList());
      stage.started.acquire();
      HazelcastInstance graceful = join();
      stage.started.acquire();
      HazelcastInstance abrupt = join();
      stage.started.acquire();
      graceful.shutdown();
      abrupt.getLifecycleService().terminate();
      stage.gate.countDown();
      assertThat(run.get()).containsExactly(1, 2, 3);
      assertThat(stage.started.availablePermits()).as("jobs started again").isEqualTo(2);
    }
  }

  @Test
  void aJobThatFailsWhileItsMemberShutsDownIsSentAgain() throws Exception {
    HazelcastInstance leaving = join();
    RemoteJob<Integer, Integer, InterruptedException> job =
        input -> {
          if (Stage.now.count.incrementAndGet() == 1) {
            Stage.hold(input);
            throw new HazelcastInstanceNotActiveException();
          }
          return input;
        };
    try (Cluster cluster = Cluster.of(join())) {
      Future<List<Integer>> run =
          Stage.inBackground(() -> cluster.map(JOBS, List.of(7), job).toList());
      stage.started.acquire();
      assertThat(Call.present(leaving)).hasSize(1);
      // The shutdown goes no further than its start until the run has ended.
      Departure departure = Departure.of(leaving);
      CompletableFuture<Boolean> ended = new CompletableFuture<>();
      leaving
          .getLifecycleService()
          .addLifecycleListener(
              event -> {
                departure.stateChanged(event); // Listeners are called in no fixed order.
                stage.gate.countDown();
                ended.join();
              });
      Future<?> shutdown = Stage.inBackground(Executors.callable(leaving::shutdown));
      try {
        assertThat(run.get()).containsExactly(7);
      } finally {
        ended.complete(true);
      }
      shutdown.get();
      assertThat(stage.count).hasValue(2);
    }
  }

  @Test
  void aShortQueueRefusesNoJobAndLeavesNoThreadIdle() throws Exception {
    HazelcastInstance member =
        join(config -> config.getExecutorConfig("inturn").setPoolSize(8).setQueueCapacity(1));
    List<Integer> inputs = IntStream.range(0, 200).boxed().toList();
    try (Cluster cluster = Cluster.of(member)) {
      Future<List<Integer>> run =
          Stage.inBackground(() -> cluster.map(JOBS, inputs, Stage::hold).toList());
      stage.started.acquire(8);
      stage.gate.countDown();
      assertThat(run.get()).isEqualTo(inputs);
    }
  }

  @Test
  void aMemberThatRefusedToTellItsRoomIsAskedAgain() throws Exception {
    Consumer<Config> quorum =
        config -> {
          config.addSplitBrainProtectionConfig(new SplitBrainProtectionConfig("two", true, 2));
          config.getExecutorConfig("inturn.control").setSplitBrainProtectionName("two");
          config.getExecutorConfig("inturn").setPoolSize(2);
        };
    try (Cluster cluster = Cluster.of(join(quorum))) {
      join(quorum);
      Future<List<Integer>> run =
          Stage.inBackground(() -> cluster.map(JOBS, List.of(1, 2, 3, 4), Stage::hold).toList());
      stage.started.acquire(4);
      stage.gate.countDown();
      assertThat(run.get()).containsExactly(1, 2, 3, 4);
    }
  }

  @Test
  void aJobThatKeepsLosingItsMemberIsGivenUp() throws Exception {
    while (members.size() <= Dispatch.MOST_SENDS) {
      join();
    }
    HazelcastInstance youngest = members.get(Dispatch.MOST_SENDS);
    try (Cluster cluster = Cluster.of(youngest)) {
      Future<?> run = Stage.inBackground(() -> cluster.map(JOBS, List.of(1), Stage::hold).toList());
      for (HazelcastInstance member : members.subList(0, Dispatch.MOST_SENDS)) {
        stage.started.acquire();
        assertThat(Call.present(member)).hasSize(1);
        member.getLifecycleService().terminate();
      }
      assertThat(Stage.failureOf(run))
          .isInstanceOf(HazelcastException.class)
          .hasMessageStartingWith("the job was sent 5 times and lost its member each time");
    }
  }

  @Test
  void aMemberThatDoesNotAnswerAStopIsLeftBehindAndUsedAgainOnceItDoes() throws Exception {
    HazelcastInstance member = join();
    try (Cluster cluster = Cluster.of(member)) {
      Future<Integer> obstacle =
          member
              .getExecutorService("inturn.control")
              .submit((Callable<Integer> & Serializable) () -> Stage.hold(0));
      stage.started.acquire();
      Stream<Integer> results =
          cluster.map(JOBS, List.of(0, 1), i -> i == 0 ? 0 : Stage.hold(i)).stream();
      assertThat(results.iterator().next()).isZero();
      stage.started.acquire();
      results.close();
      assertThat(Call.present(member)).hasSize(1);
      stage.gate.countDown();
      obstacle.get();
      assertThat(cluster.map(JOBS, List.of(2), i -> i).toList()).containsExactly(2);
    }
  }

  @Test
  void aRunEndsWhenItsOwnInstanceIsShutDown() throws Exception {
    HazelcastInstance member = join();
    HazelcastInstance client =
        HazelcastClient.newHazelcastClient(Clients.config(name, List.of(Loopback.address(member))));
    for (HazelcastInstance caller : List.of(client, member)) {
      try (Cluster cluster = Cluster.of(caller, caller.getName())) {
        Future<?> run =
            Stage.inBackground(() -> cluster.map(JOBS, List.of(1), Stage::hold).toList());
        stage.started.acquire();
        caller.shutdown();
        assertThat(Stage.failureOf(run))
            .isInstanceOf(HazelcastException.class)
            .hasMessage("the caller's Hazelcast instance has been shut down");
      }
    }
  }
}
