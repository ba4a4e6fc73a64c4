package dev.inturn;

import static java.time.Duration.ofNanos;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;

/**
 * A loop against a service that refuses, stalls and asks for pauses, under hedges, rests and an
 * adaptive limiter. It must give what the serial loop gives, and lose no result.
 */
final class OverloadTrial {
  private record Result(int input, int call) {}

  private static final int MOST_PERMITS = 4;

  private final SplittableRandom random;
  private final Audit audit;
  private final int count;
  private final int slots;
  private final int fatal;
  private final int[] draws;
  private final AtomicIntegerArray calls;
  private final Limiter limiter = Limiter.adaptive(1, MOST_PERMITS, e -> e instanceof IOException);
  private final AtomicInteger running = new AtomicInteger();
  private final AtomicInteger unreported = new AtomicInteger();
  private final Queue<Object> made = new ConcurrentLinkedQueue<>();
  private final Queue<Object> discarded = new ConcurrentLinkedQueue<>();
  private final List<Object> delivered = new ArrayList<>();

  OverloadTrial(long seed, Audit audit) {
    this.random = new SplittableRandom(seed * 37);
    this.audit = audit;
    count = random.nextInt(40);
    slots = 1 + random.nextInt(6);
    fatal = random.nextInt(3 * count + 1);
    draws = random.ints(count, 0, random.nextBoolean() ? 3 : 12).toArray();
    calls = new AtomicIntegerArray(count);
  }

  void perform() {
    List<EntryPoint> entries = List.of(EntryPoint.values());
    EntryPoint entry = entries.get(random.nextInt(entries.size()));
    EntryPoint.Loop loop = new EntryPoint.Loop(count, this::call, delivered::add);
    loop.cleanup = discarded::add;
    loop.weightBudget = entry.pushes() ? 0 : random.nextInt(3);
    Jobs jobs = settings();
    Throwable thrown = catchThrowable(() -> entry.run(jobs, loop));
    if (fatal < count) {
      assertThat(thrown).as("%s", entry).hasMessageContaining("fatal " + fatal);
    } else {
      assertThat(thrown).as("%s", entry).isNull();
    }
    assertThat(delivered.stream().map(result -> ((Result) result).input()))
        .as("%s", entry)
        .isEqualTo(EntryPoint.range(Math.min(fatal, count)));
    assertThat(running).as("jobs left running").hasValue(0);
    assertThat(unreported).as("jobs that finished and were not reported").hasValue(0);
    if (!entry.pushes()) {
      delivered.addAll(discarded);
      assertThat(delivered).as("%s", entry).containsExactlyInAnyOrderElementsOf(made);
    }
    Audit.until(() -> limiter.availablePermits() == limiter.permits());
  }

  private Jobs settings() {
    Retry retry =
        Retry.attempts(4)
            .when(e -> e instanceof IOException)
            .backoff(ofNanos(20_000), ofNanos(200_000));
    Jobs jobs =
        audit
            .watch(Jobs.atMost(slots), random.nextBoolean() && Audit.HAS_VIRTUAL_THREADS)
            .window(1 + random.nextInt(16))
            .retry(random.nextBoolean() ? retry : retry.delayFrom(e -> ofNanos(50_000)));
    jobs = random.nextInt(4) == 0 ? jobs : jobs.hedge(ofNanos(1 + random.nextInt(300_000)));
    jobs = random.nextInt(4) == 0 ? jobs.withoutInterrupts() : jobs;
    jobs = random.nextInt(4) == 0 ? jobs.timeout(ofNanos(Long.MAX_VALUE / 4)) : jobs;
    jobs = random.nextBoolean() ? jobs.limiter(limiter) : jobs;
    return jobs.listener(
        new JobListener() {
          @Override
          public void finished(long index, Throwable failure) {
            unreported.incrementAndGet();
          }

          @Override
          public void reported(JobReport report) {
            unreported.decrementAndGet();
          }
        });
  }

  private Object call(int input) throws IOException {
    audit.jobsStarted.incrementAndGet();
    int call = calls.incrementAndGet(input);
    try {
      if (running.incrementAndGet() > slots) {
        audit.report(new AssertionError("more attempts and copies than slots"));
      }
      LockSupport.parkNanos(call == 1 && draws[input] % 2 == 0 ? 400_000 : 0);
      if (input == fatal) {
        throw new IllegalStateException("fatal " + input);
      } else if (draws[input] < 3 && call <= 3 - draws[input]) {
        limiter.pause(ofNanos(30_000L * draws[input]));
        throw new IOException("refused");
      }
      Result result = new Result(input, call);
      made.add(result);
      return result;
    } finally {
      running.decrementAndGet();
    }
  }
}
