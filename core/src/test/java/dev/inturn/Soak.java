package dev.inturn;

import static java.util.concurrent.TimeUnit.SECONDS;
import static java.util.stream.Collectors.joining;

import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;

/** Random {@link Trial}s, one per seed, for as long as asked. {@code scripts/soak} starts it. */
public final class Soak {
  private static final int PATIENCE_SECONDS = 30;

  /** Trials at once, so that threads are also preempted at awkward moments. */
  private static final int LANES = 3;

  /** Seldom, since it starts a JVM. */
  private static final int HEAP_TRIAL_EVERY = 1000;

  private Soak() {}

  /** Throws an {@code AssertionError} if the trial of this seed breaks a promise or hangs. */
  static void check(long seed) throws InterruptedException {
    Audit audit = new Audit();
    Audit.Caller<String> caller =
        Audit.call(
            () -> {
              if (seed % 64 == 0) {
                BadSetting.checkOne(seed);
              }
              if (seed % 16 == 5) {
                new LimitersTrial(seed, audit).perform();
              }
              if (seed % HEAP_TRIAL_EVERY == HEAP_TRIAL_EVERY - 1) {
                FullHeap.checkOne(seed / HEAP_TRIAL_EVERY);
              }
              if (seed % 4 == 2) {
                new OverloadTrial(seed, audit).perform();
              }
              if (seed % 4 == 0) {
                new LongJobTrial(seed, audit).perform();
              }
              if (seed % 2 == 1) {
                new PipelineTrial(seed, audit).perform();
              }
              Trial trial = Trial.draw(seed, new Trial.Place(audit, 0, null, () -> false));
              Thread.currentThread().setName(trial.describe());
              trial.perform();
              audit.check();
              return "passed";
            });
    try {
      awaitWhileJobsStart(caller, audit);
    } catch (ExecutionException e) {
      throw new AssertionError("seed " + seed + " breaks a promise", e.getCause());
    } catch (TimeoutException e) {
      // The JDK lists no virtual threads, and the audit knows none that all runs share.
      Stream<Thread> threads =
          Stream.concat(Thread.getAllStackTraces().keySet().stream(), audit.liveThreads())
              .distinct();
      throw new AssertionError(
          "seed " + seed + " hangs\n" + threads.map(Soak::stackOf).collect(joining("\n")), e);
    }
  }

  /** A long trial on a busy machine is slow, and no hang. */
  private static void awaitWhileJobsStart(Audit.Caller<String> caller, Audit audit)
      throws InterruptedException, ExecutionException, TimeoutException {
    while (true) {
      long before = audit.jobsStarted.get();
      try {
        caller.task().get(PATIENCE_SECONDS, SECONDS);
        return;
      } catch (TimeoutException e) {
        if (audit.jobsStarted.get() == before) {
          throw e;
        }
      }
    }
  }

  private static String stackOf(Thread thread) {
    return Arrays.stream(thread.getStackTrace())
        .map(frame -> "\n\tat " + frame)
        .collect(joining("", thread.toString(), ""));
  }

  /** Takes the seconds, then optionally the first seed, then {@code --replay} to keep that seed. */
  public static void main(String[] args) throws Exception {
    long end = System.nanoTime() + SECONDS.toNanos(Long.parseLong(args[0]));
    long first =
        args.length > 1 ? Long.parseLong(args[1]) : new SplittableRandom().nextLong() >>> 8;
    int step = args.length > 2 ? 0 : 1;
    System.out.printf("Java %s, from seed %d%n", Runtime.version(), first);
    Thread.setDefaultUncaughtExceptionHandler((thread, e) -> quit(e, "an uncaught exception"));
    AtomicLong trials = new AtomicLong();
    List<Audit.Caller<String>> lanes =
        Stream.generate(() -> Audit.call(() -> lane(first, step, trials, end)))
            .limit(LANES)
            .toList();
    for (Audit.Caller<String> lane : lanes) {
      lane.result();
    }
    System.out.printf("%d trials, no finding%n", trials.get());
  }

  private static String lane(long first, int step, AtomicLong trials, long end)
      throws InterruptedException {
    do {
      long seed = first + step * trials.getAndIncrement();
      try {
        check(seed);
      } catch (AssertionError finding) {
        quit(finding, "replay it with: scripts/soak 60 " + seed + " --replay");
      }
    } while (System.nanoTime() - end < 0);
    return "done";
  }

  @SuppressWarnings("SystemExitOutsideMain") // A lane may hang, and this is the program's end.
  private static synchronized void quit(Throwable finding, String advice) {
    finding.printStackTrace(System.out);
    System.out.println("FINDING: " + advice);
    System.exit(1);
  }
}
