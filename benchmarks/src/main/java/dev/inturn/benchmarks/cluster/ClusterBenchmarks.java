package dev.inturn.benchmarks.cluster;

import static dev.inturn.benchmarks.Measuring.median;

import com.hazelcast.client.HazelcastClient;
import com.hazelcast.client.config.ClientConfig;
import com.hazelcast.cluster.Member;
import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.IExecutorService;
import dev.inturn.Jobs;
import dev.inturn.Task;
import dev.inturn.hazelcast.Cluster;
import java.io.Serializable;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.stream.IntStream;

/** How sleeping jobs scale over members in JVMs of their own, and what an empty job costs. */
public final class ClusterBenchmarks {
  /** The threads of a Hazelcast executor, by default. */
  private static final int ROOM = 16;

  private static final int SLEEP_MILLIS = 50;
  private static final List<Integer> SLEEPERS = range(960);
  private static final List<Integer> EMPTIES = range(3000);
  private static final int ROUNDS = 5;
  private static final int WARM_UP_ROUNDS = 6;

  private ClusterBenchmarks() {}

  public static void main(String[] args) throws Exception {
    System.setProperty("hazelcast.logging.type", "none");
    String name = UUID.randomUUID().toString();
    List<MemberJvm> members = new ArrayList<>();
    try {
      double alone = 0;
      while (members.size() < 3) {
        members.add(MemberJvm.start(name, members));
        ClientConfig config = new ClientConfig().setClusterName(name);
        config.getNetworkConfig().addAddress(members.getFirst().address());
        config.getNetworkConfig().getAutoDetectionConfig().setEnabled(false);
        HazelcastInstance client = HazelcastClient.newHazelcastClient(config);
        try (Cluster cluster = Cluster.of(client)) {
          for (int round = 0; round < WARM_UP_ROUNDS; round++) {
            cluster.map(Jobs.atMost(3 * ROOM), EMPTIES, i -> i).toList();
          }
          double seconds = sleeping(cluster);
          alone = members.size() == 1 ? seconds : alone;
          double ideal = SLEEPERS.size() * SLEEP_MILLIS / 1e3 / (ROOM * members.size());
          System.out.printf(
              "sleeping jobs, members: %d  %5.2f s  speed-up %.2f  %.2f x ideal%n",
              members.size(), seconds, alone / seconds, seconds / ideal);
          if (members.size() == 1) {
            costPerJob(cluster, client, ROOM);
            costPerJob(cluster, client, 1);
            costInBatches(cluster);
          }
        } finally {
          client.shutdown();
        }
      }
    } finally {
      members.forEach(member -> member.process().destroyForcibly());
    }
  }

  private static double sleeping(Cluster cluster) throws Exception {
    Task<List<Integer>, Exception> run =
        () -> cluster.map(Jobs.atMost(3 * ROOM), SLEEPERS, ClusterBenchmarks::sleep).toList();
    return median(List.of(seconds(SLEEPERS, run), seconds(SLEEPERS, run), seconds(SLEEPERS, run)));
  }

  private static int sleep(int input) throws InterruptedException {
    Thread.sleep(SLEEP_MILLIS);
    return input;
  }

  private static void costPerJob(Cluster cluster, HazelcastInstance client, int atOnce)
      throws Exception {
    List<Double> ours = new ArrayList<>();
    List<Double> bare = new ArrayList<>();
    for (int round = -2; round < ROUNDS; round++) {
      double first =
          seconds(EMPTIES, () -> cluster.map(Jobs.atMost(atOnce), EMPTIES, i -> i).toList());
      double second = seconds(EMPTIES, () -> bareExecutor(client, atOnce));
      if (round >= 0) {
        ours.add(first * 1e6 / EMPTIES.size());
        bare.add(second * 1e6 / EMPTIES.size());
      }
    }
    System.out.printf(
        "empty job, %2d at once: %4.0f us, bare IExecutorService %4.0f us, ratio %.2f%n",
        atOnce, median(ours), median(bare), median(ours) / median(bare));
  }

  private static void costInBatches(Cluster cluster) throws Exception {
    Jobs jobs = Jobs.atMost(ROOM);
    List<Integer> many = range(100 * EMPTIES.size());
    List<Double> batched = new ArrayList<>();
    List<Double> single = new ArrayList<>();
    for (int round = -2; round < ROUNDS; round++) {
      double first =
          seconds(
              many,
              () ->
                  cluster
                      .mapBatches(jobs, many, 100, Duration.ofSeconds(1), batch -> batch)
                      .toList());
      double second = seconds(EMPTIES, () -> cluster.map(jobs, EMPTIES, i -> i).toList());
      if (round >= 0) {
        batched.add(first * 1e6 / many.size());
        single.add(second * 1e6 / EMPTIES.size());
      }
    }
    System.out.printf(
        "empty inputs in batches of 100: %.1f us each, one by one %.0f us, throughput %.0f x%n",
        median(batched), median(single), median(single) / median(batched));
  }

  private record Echo(int input) implements Callable<Integer>, Serializable {
    @Override
    public Integer call() {
      return input;
    }
  }

  /** The floor: a deque of Hazelcast's futures, which keeps the order and nothing else. */
  private static List<Integer> bareExecutor(HazelcastInstance client, int atOnce)
      throws ExecutionException, InterruptedException {
    IExecutorService executor = client.getExecutorService("bare");
    Member member = client.getCluster().getMembers().iterator().next();
    Deque<Future<Integer>> sent = new ArrayDeque<>();
    List<Integer> results = new ArrayList<>();
    for (int input : EMPTIES) {
      if (sent.size() == atOnce) {
        results.add(sent.remove().get());
      }
      sent.add(executor.submitToMember(new Echo(input), member));
    }
    for (Future<Integer> rest : sent) {
      results.add(rest.get());
    }
    return results;
  }

  private static double seconds(List<Integer> expected, Task<List<Integer>, Exception> run)
      throws Exception {
    long start = System.nanoTime();
    List<Integer> results = run.call();
    double seconds = (System.nanoTime() - start) / 1e9;
    if (!results.equals(expected)) {
      throw new IllegalStateException("results are missing or out of order");
    }
    return seconds;
  }

  private static List<Integer> range(int count) {
    return IntStream.range(0, count).boxed().toList();
  }
}
