package dev.inturn;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.inturn.Plan.Policy;
import dev.inturn.Plan.Pressure;
import dev.inturn.Plan.Upset;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/**
 * One random run: the settings and jobs of a {@link Plan}, which check the promises that a job can
 * see and open trials of their own. A subclass takes them through an entry point and checks the
 * outcome.
 */
abstract class Trial {
  /** A limiter, and how many jobs are using a permit of it. */
  record Pool(Limiter limiter, AtomicInteger users) {}

  /** What a trial has from the one around it. The pool is null where none is shared. */
  record Place(Audit audit, int depth, Pool pool, BooleanSupplier mayBeInterrupted) {}

  private static final ThreadLocal<Trial> CONTEXT = new ThreadLocal<>();

  final Plan plan;
  final Place place;
  final Queue<Object> made = new ConcurrentLinkedQueue<>();
  final RuntimeException planted = new RuntimeException("planted");
  final AtomicIntegerArray started;
  final TrialHooks hooks;

  /** Set before the upset happens. */
  volatile boolean upset;

  private final Thread caller = Thread.currentThread();
  private final StruckClock clock = new StruckClock();
  private final Map<Throwable, Integer> failedInputs = new ConcurrentHashMap<>();
  private final Map<Throwable, Boolean> timedOut = new ConcurrentHashMap<>();
  private final AtomicInteger running = new AtomicInteger();
  private final AtomicInteger firstFatal = new AtomicInteger(Integer.MAX_VALUE);
  private final AtomicIntegerArray busyKeys = new AtomicIntegerArray(4);
  private final AtomicIntegerArray lastOfKey = new AtomicIntegerArray(4);

  // Set before the run starts.
  private Pool pool;
  private Pool secondPool;
  private boolean carriesContext;
  private CountDownLatch awaitedStarts;
  private int pressedInputs;

  Trial(Plan plan, Place place) {
    this.plan = plan;
    this.place = place;
    this.started = new AtomicIntegerArray(plan.count);
    this.hooks = new TrialHooks(this, plan);
  }

  static Trial draw(long seed, Place place) {
    Plan plan = new Plan(seed, place.depth());
    return switch (plan.random.nextInt(5)) {
      case 0 -> new PushTrial(plan, place);
      case 1 -> new OutputTrial(plan, place);
      default -> new LoopTrial(plan, place);
    };
  }

  /** Takes the jobs through the entry point. */
  abstract void run(Jobs jobs) throws Exception;

  /** Checks what was delivered, and what was thrown, if anything. */
  abstract void check(Throwable thrown);

  /** Whether inputs are added in order, by one thread. */
  boolean addsInOrder() {
    return true;
  }

  /** Whether a job's failure ends the run. */
  boolean isFatal(int input) {
    return plan.upsets(Upset.JOB_ERROR, input)
        || (plan.fails(input) && plan.policy != Policy.KEEP_GOING);
  }

  boolean usesKeys() {
    return false;
  }

  /** Whether jobs run on the run's own threads, where they have its context and can lend. */
  boolean runsOnWorkers() {
    return true;
  }

  /** Whether the caller waits for the run in a way that lends its permits. */
  boolean callerLends() {
    return true;
  }

  final Pool pool() {
    return pool;
  }

  /** Runs and checks the trial. Returns whether this thread was interrupted, and clears that. */
  final boolean perform() {
    Jobs jobs = settings();
    preparePressure();
    Trial callersContext = CONTEXT.get();
    Throwable thrown = catchThrowable(() -> withContext(() -> run(jobs)));
    boolean interrupted = Thread.interrupted() || thrown instanceof InterruptedException;
    try {
      assertThat(running).as("jobs left running").hasValue(0);
      hooks.check(thrown);
      assertThat(clock.alarms()).as("alarms left set").isZero();
      assertThat(CONTEXT.get()).as("the caller's own context").isSameAs(callersContext);
      if (!place.mayBeInterrupted().getAsBoolean() || (upset && plan.upset == Upset.INTERRUPT)) {
        assertThat(interrupted)
            .as("whether the caller is left interrupted")
            .isEqualTo(upset && plan.upset == Upset.INTERRUPT);
      }
      check(thrown);
    } catch (AssertionError | RuntimeException e) {
      if (thrown != null) {
        e.addSuppressed(thrown);
      }
      place.audit().report(new AssertionError(describe(), e));
    }
    return interrupted;
  }

  String describe() {
    return getClass().getSimpleName() + " at depth " + place.depth() + ": " + plan;
  }

  final void withContext(Action<Exception> body) throws Exception {
    Trial outer = CONTEXT.get();
    CONTEXT.set(this);
    try {
      body.run();
    } finally {
      expect(equals(CONTEXT.get()), "a caller whose context was disturbed");
      CONTEXT.set(outer);
    }
  }

  final void expectContext(String where) {
    expect(!carriesContext || equals(CONTEXT.get()), where + " without its context");
  }

  /** Opens a small run that needs a permit of the jobs' own limiter. */
  final void runOnSameLimiter() throws InterruptedException {
    Jobs jobs = place.audit().watch(Jobs.atMost(2));
    (pool == null ? jobs : jobs.limiter(pool.limiter()))
        .forEach(
            List.of(0, 1),
            i -> {
              use(pool, 1);
              use(pool, -1);
            });
  }

  final void expect(boolean holds, String otherwise) {
    if (!holds) {
      place.audit().report(new AssertionError(otherwise + " in " + describe()));
    }
  }

  private Jobs settings() {
    Jobs jobs = plan.slots == Plan.UNLIMITED ? Jobs.unlimited() : Jobs.atMost(plan.slots);
    if (plan.oneIn(2) && plan.slots == Runtime.getRuntime().availableProcessors()) {
      jobs = Jobs.perCore();
    }
    jobs = plan.defaultWindow ? jobs.clock(clock) : jobs.clock(clock).window(plan.window);
    jobs = plan.policy == Policy.FAIL_FAST ? jobs.failFast() : jobs;
    jobs = plan.policy == Policy.KEEP_GOING ? jobs.keepGoing() : jobs;
    jobs = plan.unordered ? jobs.completionOrder() : jobs;
    jobs = plan.oneIn(4) ? jobs.timeout(StruckClock.TIMEOUT) : jobs;
    jobs = plan.upset == Upset.DEADLINE ? jobs.deadline(StruckClock.DEADLINE) : jobs;
    jobs = plan.oneIn(10) ? jobs.limiter(Limiter.rate(4, Duration.ofNanos(99_000))) : jobs;
    jobs = plan.oneIn(8) || hooks.areNeeded() ? jobs.listener(hooks.listener()) : jobs;
    jobs = plan.withoutInterrupts ? jobs.withoutInterrupts() : jobs;
    carriesContext = plan.oneIn(5);
    jobs = carriesContext ? jobs.context(ContextCarrier.of(CONTEXT)) : jobs;
    if (plan.attempts > 1) {
      Retry retry = Retry.attempts(plan.attempts).when(hooks::retries);
      Duration delay = Duration.ofNanos(plan.oneIn(2) || plan.count > 100 ? 50_000 : 2_000_000);
      jobs = jobs.retry(plan.oneIn(2) ? retry.backoff(delay, delay) : retry);
    }
    if (place.pool() != null && callerLends()) {
      pool = place.pool();
    } else if (plan.permits > 0) {
      pool = new Pool(place.audit().limiter(plan.permits), new AtomicInteger());
    }
    jobs = pool == null ? jobs : jobs.limiter(pool.limiter());
    if (plan.secondPermits > 0) {
      secondPool = new Pool(place.audit().limiter(plan.secondPermits), new AtomicInteger());
      jobs = jobs.limiter(secondPool.limiter());
    }
    ThreadFactory threads = place.audit().threads(!plan.oneIn(3) && Audit.HAS_VIRTUAL_THREADS);
    if (plan.upset == Upset.NO_THREAD) {
      return jobs.threadFactory(failingOnce(threads));
    }
    return plan.oneIn(4) ? jobs : jobs.threadFactory(threads);
  }

  private ThreadFactory failingOnce(ThreadFactory threads) {
    AtomicInteger untilFailure = new AtomicInteger(plan.random.nextInt(5));
    int how = plan.random.nextInt(3);
    return body -> {
      if (untilFailure.getAndDecrement() != 0) {
        return threads.newThread(body);
      }
      upset = true;
      return switch (how) {
        case 0 -> throw planted;
        case 1 -> null;
        default ->
            new Thread(body) {
              @Override
              public synchronized void start() {
                throw planted;
              }
            };
      };
    };
  }

  private void preparePressure() {
    int atOnce = Math.min(plan.slots, pool == null ? Plan.UNLIMITED : pool.limiter().permits());
    int inWindow = Math.min(plan.window, plan.count - plan.pressureAt);
    if (addsInOrder() && plan.pressure == Pressure.MEETING) {
      pressedInputs = Math.min(atOnce, inWindow);
    } else if (addsInOrder() && plan.pressure == Pressure.SLOW_HEAD && atOnce > 1) {
      pressedInputs = inWindow;
    }
    awaitedStarts = new CountDownLatch(pressedInputs);
  }

  final Object job(int input) throws Exception {
    place.audit().jobsStarted.incrementAndGet();
    int attempt = started.incrementAndGet(input);
    int key = usesKeys() ? input % plan.keys : 0;
    expect(running.incrementAndGet() <= plan.slots, "more jobs than slots");
    expect(busyKeys.incrementAndGet(key) == 1 || !usesKeys(), "two jobs with one key");
    expect(lastOfKey.getAndSet(key, input) <= input || !usesKeys(), "a key out of order");
    if (runsOnWorkers()) {
      expectContext("a job");
    }
    // A job that is interrupted while its permits are lent may exceed the limit until it ends.
    boolean counted = !Thread.currentThread().isInterrupted();
    usePermit(counted ? 1 : 0);
    try {
      if (attempt == 1) {
        upsetAndPress(input);
      }
      LockSupport.parkNanos(plan.micros[input] * 1000L);
      if (Thread.currentThread().isInterrupted()) {
        expect(mayBeInterrupted(input), "a stray interrupt");
      }
      if (plan.nestedSeeds[input] != 0) {
        usePermit(counted ? -1 : 0);
        counted &= !nested(input).perform();
        usePermit(counted ? 1 : 0);
      }
      return conclude(input, attempt);
    } catch (InterruptedException e) {
      expect(mayBeInterrupted(input), "a stray interrupt");
      throw e;
    } finally {
      usePermit(counted ? -1 : 0);
      busyKeys.decrementAndGet(key);
      running.decrementAndGet();
    }
  }

  private void usePermit(int change) {
    use(pool, change);
    use(secondPool, change);
  }

  private void use(Pool pool, int change) {
    if (pool != null) {
      int users = pool.users().addAndGet(change);
      expect(change <= 0 || users <= pool.limiter().permits(), "more jobs than permits");
    }
  }

  private void upsetAndPress(int input) throws InterruptedException {
    if (plan.upsets(Upset.INTERRUPT, input)) {
      upset = true;
      caller.interrupt();
    } else if (plan.upsets(Upset.DEADLINE, input)) {
      upset = true;
      clock.strikeDeadline();
    }
    if (input >= plan.pressureAt && input < plan.pressureAt + pressedInputs) {
      awaitedStarts.countDown();
      if (plan.pressure == Pressure.MEETING || input == plan.pressureAt) {
        awaitedStarts.await();
      }
    }
  }

  private Trial nested(int input) {
    Pool shared = runsOnWorkers() ? pool : null;
    return draw(
        plan.nestedSeeds[input],
        new Place(place.audit(), place.depth() + 1, shared, () -> mayBeInterrupted(input)));
  }

  private Object conclude(int input, int attempt) throws IOException {
    boolean error = plan.upsets(Upset.JOB_ERROR, input);
    if (isFatal(input) && (error || attempt == plan.attempts)) {
      firstFatal.accumulateAndGet(input, Math::min);
    }
    if (error) {
      throw failureOf(input, new StackOverflowError("input " + input));
    }
    if (attempt <= plan.failingAttempts[input]) {
      IOException failure = failureOf(input, new IOException("input " + input));
      timedOut.put(failure, input % 2 == 0 && clock.strikeTimeout());
      throw failure;
    }
    if (input % 7 == 3) {
      // The next job on this thread must not inherit it.
      Thread.currentThread().interrupt();
    }
    made.add(input);
    return input;
  }

  private <F extends Throwable> F failureOf(int input, F failure) {
    failedInputs.put(failure, input);
    return failure;
  }

  /** Whether the failure that is first in time, rather than in order, cancels the other jobs. */
  boolean isRace() {
    return plan.policy == Policy.FAIL_FAST || plan.unordered || !addsInOrder();
  }

  final boolean mayBeCancelled(int input) {
    return upset
        || firstFatal.get() < (isRace() ? Integer.MAX_VALUE : input)
        || place.mayBeInterrupted().getAsBoolean();
  }

  final boolean mayBeInterrupted(int input) {
    return !plan.withoutInterrupts && mayBeCancelled(input);
  }

  /** Whether the run was cut short by its upset, or by the run around it. */
  boolean wasCutShort(Throwable thrown) {
    if (thrown instanceof InterruptedException) {
      return (upset && plan.upset == Upset.INTERRUPT) || place.mayBeInterrupted().getAsBoolean();
    }
    return upset
        && switch (plan.upset) {
          case STOP -> planted.equals(thrown);
          case HOOK_THROWS -> hooks.threw(thrown);
          case NO_THREAD -> planted.equals(thrown) || thrown instanceof RejectedExecutionException;
          case DEADLINE -> thrown instanceof DeadlineExceededException;
          default -> false;
        };
  }

  /** Returns the input whose last attempt threw this very exception. */
  final int inputOf(Throwable failure) {
    boolean timeout = failure instanceof JobTimeoutException;
    Throwable own = timeout ? failure.getCause() : failure;
    assertThat(own).as("a job's own exception").isIn(failedInputs.keySet());
    assertThat(timeout).as("timed out").isEqualTo(timedOut.getOrDefault(own, false));
    int input = failedInputs.get(own);
    assertThat(started.get(input))
        .as("attempts")
        .isEqualTo(own instanceof Error ? 1 : plan.attempts);
    return input;
  }
}
