package dev.inturn.model;

import static java.util.concurrent.TimeUnit.SECONDS;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;

/** Random scenarios, one per seed, for as long as asked. {@code scripts/soak --model} starts it. */
public final class ModelRun {
  private ModelRun() {}

  /** Throws an {@code AssertionError}, with as few steps as still show it, for a fault. */
  static Stepper.Verdict check(long seed, boolean shrinks) throws InterruptedException {
    SplittableRandom random = new SplittableRandom(seed);
    Scenario scenario = Scenario.draw(random);
    List<Step> steps = Step.draw(random);
    Stepper.Verdict verdict = run(scenario, steps);
    if (verdict.fault() == null) {
      return verdict;
    }
    verdict = shrinks ? shrink(scenario, steps, verdict) : verdict;
    throw new AssertionError(
        "seed %d breaks the rule%n  %s%n  %s%n%s"
            .formatted(seed, scenario, String.join("\n  ", verdict.log()), verdict.fault()));
  }

  private static Stepper.Verdict run(Scenario scenario, List<Step> steps)
      throws InterruptedException {
    FutureTask<Stepper.Verdict> task = new FutureTask<>(() -> Stepper.run(scenario, steps));
    Thread thread = RestDetector.newThread(task);
    thread.start();
    thread.join();
    try {
      return task.get();
    } catch (ExecutionException e) {
      throw new AssertionError("the harness has failed on " + scenario, e.getCause());
    }
  }

  /** Leaves out ever shorter stretches of steps, wherever a fault remains without them. */
  private static Stepper.Verdict shrink(Scenario scenario, List<Step> all, Stepper.Verdict first)
      throws InterruptedException {
    List<Step> steps = all;
    Stepper.Verdict shortest = first;
    for (int length = steps.size() / 2; length > 0; length /= 2) {
      for (int end = steps.size(); end > 0; end -= length) {
        List<Step> fewer = new ArrayList<>(steps);
        fewer.subList(Math.max(0, end - length), end).clear();
        Stepper.Verdict verdict = run(scenario, fewer);
        if (verdict.fault() != null) {
          steps = fewer;
          shortest = verdict;
        }
      }
    }
    return shortest;
  }

  /** Takes the seconds, then optionally the first seed, then {@code --replay} to keep that seed. */
  public static void main(String[] args) throws InterruptedException {
    long end = System.nanoTime() + SECONDS.toNanos(Long.parseLong(args[0]));
    long seed = args.length > 1 ? Long.parseLong(args[1]) : new SplittableRandom().nextLong() >>> 8;
    System.out.printf("Java %s, from seed %d%n", Runtime.version(), seed);
    long scenarios = 0;
    long steps = 0;
    long cutShort = 0;
    try {
      do {
        Stepper.Verdict verdict = check(seed, true);
        scenarios++;
        steps += verdict.log().size();
        cutShort += verdict.cutShort() ? 1 : 0;
        seed += args.length > 2 ? 0 : 1;
      } while (System.nanoTime() - end < 0);
    } catch (AssertionError finding) {
      finding.printStackTrace(System.out);
      System.out.println("FINDING: replay it with: scripts/soak --model 60 " + seed + " --replay");
      System.exit(1);
    }
    System.out.printf(
        "%d scenarios and %d steps, no finding; %d ended early, with too many orders to try%n",
        scenarios, steps, cutShort);
  }
}
