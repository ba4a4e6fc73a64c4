package dev.inturn;

import java.util.SplittableRandom;

/** The settings of one random run, what its jobs do and what befalls it. */
final class Plan {
  enum Policy {
    DEFAULT,
    FAIL_FAST,
    KEEP_GOING
  }

  /** What befalls the run at input {@link #upsetAt}. */
  enum Upset {
    NONE,
    /** The consumer throws or has found its match, or the owner cancels. */
    STOP,
    INTERRUPT,
    NO_THREAD,
    DEADLINE,
    HOOK_THROWS,
    SOURCE_THROWS,
    JOB_ERROR
  }

  /** A wait at input {@link #pressureAt} that ends only if the run is prompt and idles no slot. */
  enum Pressure {
    NONE,
    /** As many jobs as may run at once wait for each other. */
    MEETING,
    /** One job waits until the rest of the window has started. */
    SLOW_HEAD,
    /** The source waits until everything that it gave has been delivered. */
    SILENT_SOURCE
  }

  static final int UNLIMITED = Integer.MAX_VALUE;

  final SplittableRandom random;
  final int count;
  final int slots;
  final boolean defaultWindow;
  final int window;
  final int attempts;
  final Policy policy;
  final boolean unordered;
  final Upset upset;
  final int upsetAt;
  final Pressure pressure;
  final int pressureAt;
  final boolean withoutInterrupts;

  /** Whether hooks open runs on the limiter of the jobs. */
  final boolean hooksOpenRuns;

  // Zero for none.
  final int permits;
  final int secondPermits;
  final int keys;
  final int weightBudget;

  // By input.
  final int[] failingAttempts;
  final int[] micros;
  final long[] nestedSeeds;

  Plan(long seed, int depth) {
    random = new SplittableRandom(seed);
    boolean isLong = depth == 0 && oneIn(100);
    count = random.nextInt(isLong ? 10_000 : depth == 0 ? 40 : 6);
    slots = !isLong && oneIn(10) ? UNLIMITED : 1 + random.nextInt(6);
    defaultWindow = oneIn(4);
    window = !defaultWindow ? 1 + random.nextInt(16) : slots == UNLIMITED ? slots : 32 * slots;
    policy = oneIn(2) ? Policy.DEFAULT : any(Policy.values());
    unordered = oneIn(4);
    upset = oneIn(3) || count == 0 ? Upset.NONE : any(Upset.values());
    upsetAt = random.nextInt(Math.max(1, count));
    boolean waitsItsTurn = upset == Upset.SOURCE_THROWS || upset == Upset.JOB_ERROR;
    pressure =
        !oneIn(3)
            ? Pressure.NONE
            : waitsItsTurn || depth > 0 ? Pressure.SILENT_SOURCE : any(Pressure.values());
    pressureAt = random.nextInt(Math.max(1, count));
    boolean jobsWait = jobsWaitForEachOther();
    permits = sometimes(3);
    secondPermits = permits > 0 && !jobsWait ? sometimes(3) : 0;
    withoutInterrupts = pressure == Pressure.NONE && oneIn(6);
    hooksOpenRuns = !jobsWait && !isLong && oneIn(4);
    keys = jobsWait ? 0 : sometimes(4);
    weightBudget = jobsWait ? 0 : sometimes(4);
    attempts = 1 + sometimes(2);
    int mostFailing = oneIn(2) ? 0 : jobsWait && policy != Policy.KEEP_GOING ? attempts - 1 : 3;
    failingAttempts =
        random
            .ints(count, 0, isLong ? 4 * count + 1 : 24)
            .map(draw -> draw <= mostFailing ? draw : 0)
            .toArray();
    micros = random.ints(count, isLong ? -30_000 : -300, 100).toArray();
    boolean nests = !isLong && depth < 3 && oneIn(depth == 0 ? 4 : 2);
    nestedSeeds = random.longs(count).map(draw -> nests && draw % 4 == 0 ? draw : 0).toArray();
  }

  boolean jobsWaitForEachOther() {
    return pressure == Pressure.MEETING || pressure == Pressure.SLOW_HEAD;
  }

  boolean oneIn(int n) {
    return random.nextInt(n) == 0;
  }

  <E> E any(E[] choices) {
    return choices[random.nextInt(choices.length)];
  }

  private int sometimes(int most) {
    return oneIn(3) ? 1 + random.nextInt(most) : 0;
  }

  boolean upsets(Upset kind, long input) {
    return upset == kind && input == upsetAt;
  }

  /** Whether the input's job fails in the end. */
  boolean fails(int input) {
    return failingAttempts[input] >= attempts || upsets(Upset.JOB_ERROR, input);
  }

  @Override
  public String toString() {
    return String.format(
        "%d inputs, N=%d, W=%d, %s, unordered: %b, attempts: %d, permits: %d and %d, keys: %d,"
            + " weight: %d, upset: %s at %d, pressure: %s at %d, withoutInterrupts: %b,"
            + " hooks open runs: %b",
        count,
        slots,
        window,
        policy,
        unordered,
        attempts,
        permits,
        secondPermits,
        keys,
        weightBudget,
        upset,
        upsetAt,
        pressure,
        pressureAt,
        withoutInterrupts,
        hooksOpenRuns);
  }
}
