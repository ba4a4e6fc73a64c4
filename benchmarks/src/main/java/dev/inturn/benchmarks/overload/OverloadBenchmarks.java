package dev.inturn.benchmarks.overload;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import com.netflix.concurrency.limits.limit.AIMDLimit;
import com.netflix.concurrency.limits.limiter.BlockingLimiter;
import com.netflix.concurrency.limits.limiter.SimpleLimiter;
import dev.failsafe.Failsafe;
import dev.failsafe.RetryPolicy;
import dev.inturn.DeadlineExceededException;
import dev.inturn.Jobs;
import dev.inturn.Limiter;
import dev.inturn.Retry;
import dev.inturn.Sink;
import java.io.IOException;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;

/** Retries, an adaptive limiter and hedges against an HTTP server on loopback. */
public final class OverloadBenchmarks {
  private static final int ATTEMPTS = 100;
  private static final int FIRST_MILLIS = 100;
  private static final int LONGEST_MILLIS = 5_000;
  private static final Retry RETRY =
      Retry.attempts(ATTEMPTS).backoff(ofMillis(FIRST_MILLIS), ofMillis(LONGEST_MILLIS));
  private static final Jobs SIXTEEN = Jobs.atMost(16);
  private static final int MOST = 200;

  /** Long enough for two cores to keep a service with room for 100 busy. */
  private static final int ADAPTIVE_MILLIS = 40;

  private record Result(double seconds, int calls, int refusals) {
    double percentRefused() {
      return 100.0 * refusals / calls;
    }
  }

  private interface Client {
    void call(Service service, int input) throws Exception;
  }

  private OverloadBenchmarks() {}

  /** With the argument {@code adaptive}, it runs only the cases of that limiter. */
  public static void main(String[] arguments) throws Exception {
    measure(MOST, Jobs.atMost(100), 20_000, (service, i) -> service.call(0));
    if (!List.of(arguments).contains("adaptive")) {
      outage();
      roomForTwelve();
      badInputs();
      hedge();
    }
    for (int capacity : List.of(4, 16, 100)) {
      adaptive(capacity);
    }
    changingCapacity();
  }

  private static List<Integer> range(int count) {
    return IntStream.range(0, count).boxed().toList();
  }

  private static Result measure(int capacity, Jobs jobs, int count, Client client)
      throws Exception {
    try (Service service = new Service(capacity)) {
      long start = System.nanoTime();
      jobs.forEach(range(count), i -> client.call(service, i));
      return new Result(
          (System.nanoTime() - start) / 1e9, service.calls.get(), service.refusals.get());
    }
  }

  private static void outage() throws Exception {
    Retry slow = RETRY.backoff(ofSeconds(2), ofSeconds(5));
    try (Service service = new Service(0)) {
      try {
        SIXTEEN.retry(slow).deadline(ofSeconds(1)).forEach(range(2_000), i -> service.call(10));
      } catch (DeadlineExceededException expected) {
        System.out.printf("outage: %d calls before the first back-off ends%n", service.calls.get());
      }
    }
  }

  private static void byHand(Service service, int millis) throws IOException, InterruptedException {
    for (long full = FIRST_MILLIS; ; full = Math.min(2 * full, LONGEST_MILLIS)) {
      try {
        service.call(millis);
        return;
      } catch (Service.Refused e) {
        Thread.sleep(full - ThreadLocalRandom.current().nextLong(full / 2));
      }
    }
  }

  private static void roomForTwelve() throws Exception {
    RetryPolicy<Object> policy =
        RetryPolicy.builder()
            .withMaxAttempts(ATTEMPTS)
            .withBackoff(ofMillis(75), ofMillis(LONGEST_MILLIS))
            .withJitter(1 / 3.0)
            .build();
    // The peers wait in their slots, and must not wait for a window too.
    Jobs pool = SIXTEEN.window(2_000);
    Result hand = measure(12, pool, 2_000, (service, i) -> byHand(service, 10));
    Result failsafe =
        measure(12, pool, 2_000, (service, i) -> Failsafe.with(policy).run(() -> service.call(10)));
    Result ours = measure(12, SIXTEEN.retry(RETRY), 2_000, (service, i) -> service.call(10));
    System.out.printf(
        "room for 12: %d refusals in %.1f s, %.1f x by hand (%d in %.1f s); Failsafe %d in %.1f s%n",
        ours.refusals(),
        ours.seconds(),
        (double) ours.refusals() / hand.refusals(),
        hand.refusals(),
        hand.seconds(),
        failsafe.refusals(),
        failsafe.seconds());
  }

  /**
   * Returns the seconds until the last good input is done. The others fail thrice, seconds apart.
   */
  private static double goodInputsDone(boolean anyFails, boolean failsafe) throws Exception {
    int count = 2_000;
    int[] draws = new SplittableRandom(1).ints(count, 0, 20).toArray();
    AtomicLong last = new AtomicLong();
    RetryPolicy<Object> policy =
        RetryPolicy.builder().withMaxAttempts(3).withDelay(ofSeconds(1)).build();
    Jobs jobs = SIXTEEN.window(count);
    jobs =
        failsafe
            ? jobs
            : jobs.retry(Retry.attempts(3).backoff(ofSeconds(1), ofSeconds(1)).jitter(0));
    try (Service service = new Service(MOST)) {
      Sink<Integer, IOException> call =
          i -> {
            service.call(10);
            if (anyFails && draws[i] == 0) {
              throw new IOException("bad input");
            }
            last.accumulateAndGet(System.nanoTime(), Math::max);
          };
      long start = System.nanoTime();
      jobs.map(
              range(count),
              (Integer i) -> {
                if (failsafe) {
                  Failsafe.with(policy).run(() -> call.accept(i));
                } else {
                  call.accept(i);
                }
                return i;
              })
          .outcomes()
          .forEach(outcome -> {});
      return (last.get() - start) / 1e9;
    }
  }

  private static void badInputs() throws Exception {
    double clean = goodInputsDone(false, false);
    System.out.printf(
        "5%% bad inputs: the others take %.2f x a run without them; Failsafe %.2f x%n",
        goodInputsDone(true, false) / clean, goodInputsDone(true, true) / clean);
  }

  /** Each call is slow by chance, a copy too. */
  private static Client slowNowAndThen(int count) {
    int[] draws = new SplittableRandom(1).ints(2L * count, 0, 100).toArray();
    AtomicIntegerArray calls = new AtomicIntegerArray(count);
    return (service, i) -> service.call(draws[2 * i + calls.getAndIncrement(i)] == 0 ? 1_000 : 10);
  }

  private static void hedge() throws Exception {
    int count = 4_000;
    Result fast = measure(MOST, SIXTEEN, count, (service, i) -> service.call(10));
    Result plain = measure(MOST, SIXTEEN, count, slowNowAndThen(count));
    Result hedged = measure(MOST, SIXTEEN.hedge(ofMillis(50)), count, slowNowAndThen(count));
    System.out.printf(
        "1%% slow calls: %.2f x a run with none, for %.1f%% more calls; without a hedge %.2f x%n",
        hedged.seconds() / fast.seconds(),
        100.0 * (hedged.calls() - count) / count,
        plain.seconds() / fast.seconds());
  }

  private static Limiter adaptiveLimiter() {
    return Limiter.adaptive(1, MOST, e -> e instanceof Service.Refused);
  }

  private static void adaptive(int capacity) throws Exception {
    int count = 200 * capacity;
    Client client = (service, i) -> service.call(ADAPTIVE_MILLIS);
    Jobs jobs = Jobs.atMost(MOST).retry(RETRY);
    Result told = measure(capacity, Jobs.atMost(capacity).retry(RETRY), count, client);
    Result ours = measure(capacity, jobs.limiter(adaptiveLimiter()), count, client);
    Result netflix = measure(capacity, jobs, count, underNetflixLimiter());
    System.out.printf(
        "adaptive, capacity %3d: %.0f%% of the throughput, %.1f%% refused; Netflix AIMD %.0f%%, %.1f%%%n",
        capacity,
        100 * told.seconds() / ours.seconds(),
        ours.percentRefused(),
        100 * told.seconds() / netflix.seconds(),
        netflix.percentRefused());
  }

  private static Client underNetflixLimiter() {
    AIMDLimit limit = AIMDLimit.newBuilder().minLimit(1).initialLimit(1).maxLimit(MOST).build();
    BlockingLimiter<Integer> limiter =
        BlockingLimiter.wrap(SimpleLimiter.newBuilder().limit(limit).<Integer>build());
    return (service, i) -> {
      var permit = limiter.acquire(i).orElseThrow();
      try {
        service.call(ADAPTIVE_MILLIS);
        permit.onSuccess();
      } catch (IOException e) {
        permit.onDropped();
        throw e;
      }
    };
  }

  /** The capacity is 32, then 16, then 32, each for 100 rounds of calls. */
  private static void changingCapacity() throws Exception {
    Limiter limiter = adaptiveLimiter();
    AtomicInteger done = new AtomicInteger();
    Queue<String> limits = new ConcurrentLinkedQueue<>();
    Client client =
        (service, i) -> {
          service.call(ADAPTIVE_MILLIS);
          int now = done.incrementAndGet();
          if (now == 3_200 || now == 4_800 || now == 7_900) {
            limits.add("%d at capacity %d".formatted(limiter.permits(), service.capacity));
            service.capacity = now == 3_200 ? 16 : 32;
          }
        };
    Result ours = measure(32, Jobs.atMost(MOST).retry(RETRY).limiter(limiter), 8_000, client);
    System.out.printf(
        "changing capacity: limits %s, %.0f%% of the ideal throughput, %.1f%% refused%n",
        limits, 100 * (300 * ADAPTIVE_MILLIS / 1e3) / ours.seconds(), ours.percentRefused());
  }
}
