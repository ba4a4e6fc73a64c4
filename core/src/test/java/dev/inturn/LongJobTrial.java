package dev.inturn;

import static dev.inturn.EntryPoint.range;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.inturn.io.Journal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;

/**
 * A random run with a journal, costs and limiters by input, which is stopped or fails at random
 * moments and is resumed until it ends.
 */
final class LongJobTrial {
  private static final int HOSTS = 3;
  private static final int BUDGET = 4;

  private final SplittableRandom random;
  private final Audit audit;
  private final long seed;
  private final int count;
  private final EntryPoint way;
  private final boolean unordered;
  private final boolean keyed;
  private final Limiter budget;
  private final List<Limiter> hosts;
  private final AtomicInteger costInUse = new AtomicInteger();
  private final AtomicIntegerArray atHost = new AtomicIntegerArray(HOSTS);
  private final Set<Integer> paid = ConcurrentHashMap.newKeySet();
  private final IOException planted = new IOException("planted");

  LongJobTrial(long seed, Audit audit) {
    this.seed = seed;
    this.audit = audit;
    random = new SplittableRandom(seed * 77);
    count = random.nextInt(60);
    List<EntryPoint> ways = Stream.of(EntryPoint.values()).filter(one -> !one.pushes()).toList();
    way = ways.get(random.nextInt(ways.size()));
    unordered = random.nextInt(4) == 0;
    keyed = random.nextInt(3) == 0;
    budget = audit.limiter(BUDGET);
    hosts = Stream.generate(() -> audit.limiter(2)).limit(HOSTS).toList();
  }

  void perform() throws Exception {
    Thread.currentThread()
        .setName("LongJobTrial " + way + ", unordered: " + unordered + ", keyed: " + keyed);
    Path file = Files.createTempFile("soak", ".journal");
    try (Journal<Object> journal =
        Journal.of(
            file, result -> new byte[] {((Integer) result).byteValue()}, bytes -> (int) bytes[0])) {
      for (int left = random.nextInt(4); left > 0; left--) {
        runOnce(
            journal, random.nextInt(count + 1), way != EntryPoint.FLAT && random.nextInt(4) == 0);
      }
      runOnce(journal, -1, false);
      assertThat(paid).hasSize(count);
    } finally {
      Files.delete(file);
    }
  }

  private int costOf(int input) {
    return Math.floorMod((seed + input) * 7, BUDGET + 2);
  }

  private int hostOf(int input) {
    return input / 5 % HOSTS;
  }

  private Object ask(int input) {
    audit.jobsStarted.incrementAndGet();
    assertThat(paid.add(input)).as("the first call for %d", input).isTrue();
    int cost = costOf(input);
    assertThat(costInUse.addAndGet(cost))
        .isLessThanOrEqualTo(cost == 0 ? BUDGET + 1 : Math.max(BUDGET, cost));
    assertThat(atHost.incrementAndGet(hostOf(input))).isLessThanOrEqualTo(2);
    LockSupport.parkNanos(Math.floorMod(seed * input, 5) * 20_000L);
    atHost.decrementAndGet(hostOf(input));
    costInUse.addAndGet(-cost);
    return input;
  }

  /** No job is interrupted, and no stream is cut short, so no input may be paid for twice. */
  private void runOnce(Journal<Object> journal, int upsetAt, boolean fails) {
    StopSignal signal = StopSignal.withGrace(Duration.ofHours(1));
    Jobs jobs =
        audit
            .watch(Jobs.atMost(1 + random.nextInt(6)))
            .window(1 + random.nextInt(20))
            .stopOn(signal);
    jobs = unordered ? jobs.completionOrder() : jobs;
    jobs = fails ? jobs.withoutInterrupts() : jobs;
    List<Object> seen = new CopyOnWriteArrayList<>();
    Set<Integer> read = ConcurrentHashMap.newKeySet();
    boolean bySink = random.nextBoolean();
    EntryPoint.Loop loop =
        new EntryPoint.Loop(
            count,
            input -> {
              if (input == upsetAt && fails) {
                throw planted;
              } else if (input == upsetAt && !bySink) {
                signal.stop();
              }
              return ask(input);
            },
            result -> {
              seen.add(result);
              if (seen.size() == upsetAt && bySink && !fails) {
                signal.stop();
              }
            });
    loop.onRead = read::add;
    loop.key = keyed ? input -> input % 2 : null;
    loop.more =
        results ->
            results
                .cost(budget, this::costOf)
                .limiterBy(input -> hosts.get(hostOf(input)))
                .journal(journal, String::valueOf);
    Jobs chosen = jobs;
    Throwable thrown = catchThrowable(() -> way.run(chosen, loop));
    checkOrder(seen);
    if (thrown instanceof RunStoppedException stop) {
      assertThat(stop.delivered()).isEqualTo(seen.size());
      List<Object> accounted = new ArrayList<>(seen);
      accounted.addAll(stop.unstarted());
      assertThat(accounted).containsExactlyInAnyOrderElementsOf(range(accounted.size()));
      assertThat(accounted.size())
          .isGreaterThanOrEqualTo(way == EntryPoint.PUBLISHER_IN ? 0 : read.size());
    } else if (thrown != null && thrown != planted) {
      throw new AssertionError(Thread.currentThread().getName(), thrown);
    } else {
      assertThat(seen.size()).isEqualTo(thrown == null ? count : unordered ? seen.size() : upsetAt);
    }
  }

  private void checkOrder(List<Object> seen) {
    if (!unordered) {
      assertThat(seen).isEqualTo(range(seen.size()));
    }
    for (int key = 0; keyed && key < 2; key++) {
      int wanted = key;
      assertThat(
              seen.stream().map(Integer.class::cast).filter(input -> input % 2 == wanted).toList())
          .isSorted();
    }
  }
}
